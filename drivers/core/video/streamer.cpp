#include "drivers/core/video/streamer.hpp"

#include <algorithm>

#include "drivers/core/call/test_rig.hpp"
#include "drivers/core/video/validation.hpp"
#include "drivers/pixels/image.hpp"

namespace subdevsim {

void Streamer::attach(VideoNode& capture) {
    Pipeline pipeline = Pipeline::trace(capture);
    if (capture.features().starts_pipeline) validate(capture, pipeline);
    claim(capture, pipeline, 1);
    captures_.push_back({&capture, std::move(pipeline), capture.features().first_sequence});
    assign_clocks();
}

void Streamer::validate(VideoNode& capture, const Pipeline& pipeline) {
    const auto problems = find_problems(capture, pipeline);
    if (problems.empty()) {
        complaints_.erase(&capture);
        return;
    }
    std::string causes;
    for (const Problem& problem : problems) causes += problem.cause;
    const Problem& first = problems.front();
    if (std::exchange(complaints_[&capture], causes) != causes)
        host_.test_rig()->on_invalid_pipeline(capture, first.error);
    throw Refusal(first.error, first.cause);
}

void Streamer::detach(const VideoNode& capture) {
    const auto running = std::ranges::find(captures_, &capture, &RunningCapture::node);
    claim(capture, running->pipeline, -1);
    captures_.erase(running);
    assign_clocks();
    // Queued behind any frame that is still being rendered.
    if (captures_.empty()) host_.in_background([] {}, [](bool) { release_spare_images(); });
}

void Streamer::retrace() {
    for (RunningCapture& capture : captures_) {
        Pipeline pipeline = Pipeline::trace(*capture.node);
        claim(*capture.node, pipeline, 1);
        claim(*capture.node, std::exchange(capture.pipeline, std::move(pipeline)), -1);
    }
    assign_clocks();
    poke();
}

void Streamer::poke() {
    for (const auto& [origin, clock] : clocks_) clock->poke();
}

void Streamer::claim(const VideoNode& capture, const Pipeline& pipeline, int change) {
    if (!capture.features().starts_pipeline) return;
    for (Pad* pad : pipeline.pads) pad->pipelines += change;
    for (const Pipeline::End& end : pipeline.streams)
        if (auto* subdev = dynamic_cast<Subdev*>(end.entity))
            subdev->count_stream_user(end.stream, change);
}

void Streamer::assign_clocks() {
    std::map<FrameOrigin*, std::vector<RunningCapture*>> paced;
    for (RunningCapture& capture : captures_) {
        // A node that has claimed nothing may have had its links changed.
        if (!capture.node->features().starts_pipeline)
            capture.pipeline = Pipeline::trace(*capture.node);
        if (!capture.pipeline.origins.empty())
            paced[capture.pipeline.origins.front()->origin()].push_back(&capture);
    }
    std::erase_if(clocks_, [&](const auto& entry) {
        entry.second->set_captures({}, {});
        return !paced.contains(entry.first);
    });

    std::vector<FrameOrigin*> running;
    running.reserve(paced.size());
    for (const auto& [pacer, captures] : paced) running.push_back(pacer);
    for (const auto& [pacer, captures] : paced) {
        std::vector<FrameOrigin*> followers;
        for (const RunningCapture* capture : captures)
            for (Entity* entity : capture->pipeline.origins)
                if (!std::ranges::count(running, entity->origin()))
                    followers.push_back(running.emplace_back(entity->origin()));
        auto& clock = clocks_[pacer];
        if (!clock) clock = std::make_shared<FrameClock>(host_, *pacer);
        clock->set_captures(captures, std::move(followers));
    }
    for (FrameOrigin* origin : running)
        if (!std::ranges::count(running_origins_, origin)) origin->restart();
    running_origins_ = std::move(running);
}

}  // namespace subdevsim
