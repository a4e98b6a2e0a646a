#include "daemon/explain/explain.hpp"

#include "daemon/explain/advice.hpp"
#include "drivers/base/text.hpp"
#include "drivers/core/v4l2/signal_receiver.hpp"
#include "drivers/core/video/validation.hpp"

namespace subdevsim {
namespace {

// A client may fail at STREAMON again and again, so the log's advice gets less.
constexpr size_t command_effort = 400'000;
constexpr size_t log_effort = 40'000;

std::string indented_lines(const Advice& advice) {
    std::string text;
    for (const Advice::Step& step : advice.steps) {
        text += fmt::format("  {}{}\n", text.empty() ? "" : "then ", step.cause);
        for (const std::string& command : step.commands) text += fmt::format("    {}\n", command);
    }
    for (const std::string& note : advice.notes) text += fmt::format("  {}\n", note);
    return text;
}

std::string why_idle(const VideoNode& capture, const Pipeline& pipeline) {
    if (!capture.is_started())
        return fmt::format("it starts once {} buffers are queued",
                           capture.features().min_queued_buffers);
    if (std::string reason = capture.why_idle(); !reason.empty()) return reason;
    if (std::string reason = why_no_frames(pipeline); !reason.empty()) return reason;
    const auto runs_pipeline = [](const VideoNode* node) {
        return !node->is_output() && node->is_started() && node->features().starts_pipeline;
    };
    if (std::ranges::none_of(pipeline.nodes, runs_pipeline))
        return "no node that starts its pipeline is streaming";
    const auto holder = std::ranges::find_if(pipeline.nodes, &VideoNode::holds_origin);
    return holder == pipeline.nodes.end() ? ""
                                          : "the pipeline waits for " + quote((*holder)->name());
}

std::string subject_of(const VideoNode& capture) {
    return quote(capture.name()) + (capture.node() ? " (" + capture.node()->path() + ")" : "");
}

std::string describe_sound(const VideoNode& capture, const Pipeline& pipeline) {
    const bool streaming = capture.queue().streaming();
    std::vector<std::string> origins;
    origins.reserve(pipeline.origins.size());
    for (const Entity* origin : pipeline.origins) origins.push_back(quote(origin->name()));
    const std::string idle = streaming ? why_idle(capture, pipeline) : why_no_frames(pipeline);
    return fmt::format("{} {}: {} from {}\n{}", subject_of(capture),
                       streaming ? "is streaming" : "would start", to_string(capture.format()),
                       origins.empty() ? "nowhere" : join(origins, " and "),
                       idle.empty() ? "" : fmt::format("  but it gets no frames: {}\n", idle));
}

std::string explain_device(const Board& board, Device& device, Effort& effort) {
    struct Finding {
        const VideoNode* capture;
        std::optional<Problem> problem{};
        std::string text{};  // if there is no problem
    };
    std::vector<Finding> findings;
    std::vector<const VideoNode*> working;
    for (const auto& entity : device.entities()) {
        auto* node = dynamic_cast<VideoNode*>(entity.get());
        if (!node || node->is_output()) continue;
        const Pipeline pipeline = Pipeline::trace(*node);
        const bool is_checked = node->features().starts_pipeline && !node->is_started();
        const auto problems = is_checked ? find_problems(*node, pipeline) : std::vector<Problem>{};
        if (!problems.empty()) {
            findings.push_back({node, problems.front()});
            continue;
        }
        findings.push_back({node, std::nullopt, describe_sound(*node, pipeline)});
        if (node->features().starts_pipeline) working.push_back(node);
    }

    std::string text;
    std::optional<Adviser> adviser;
    for (const auto& [capture, problem, sound] : findings) {
        text += sound;
        if (!problem) continue;
        if (!adviser) adviser.emplace(board, device, working, effort);
        Advice advice = adviser->advise(*capture, *problem);
        if (capture->queue().count() != 0 && !advice.steps.front().commands.empty())
            advice.notes.emplace_back(
                "a program holds its buffers, and so its format: end that first");
        text += fmt::format("{} would not start: {}\n{}", subject_of(*capture),
                            errno_name(problem->error), indented_lines(advice));
    }
    return text;
}

}  // namespace

std::string explain(const Machine& machine) {
    Effort effort{command_effort};
    std::string text;
    for (const Machine::Slot& slot : machine.slots()) {
        if (!slot.device->is_plugged()) {
            text += fmt::format("Board {} is unplugged.\n", quote(slot.device->info().board));
            continue;
        }
        text += explain_device(slot.board, *slot.device, effort);
    }
    return text.empty() ? "There are no capture nodes.\n" : text;
}

std::string explain_refusal(const Machine& machine, VideoNode& capture, int error) {
    Device& device = capture.device();
    const auto problems = find_problems(capture, Pipeline::trace(capture));
    Advice advice;
    for (const Machine::Slot& slot : machine.slots()) {
        if (problems.empty() ||
            slot.device->nodes().front().number != device.nodes().front().number)
            continue;
        // A context has its device's numbers, but a command would act outside it.
        if (slot.device.get() != &device) {
            for (const Problem& problem : problems) advice.steps.push_back({problem.cause});
            continue;
        }
        Effort effort{log_effort};
        advice = Adviser(slot.board, device, {}, effort).advise(capture, problems.front());
    }
    return fmt::format("STREAMON on {} failed with {}: {}", quote(capture.name()),
                       errno_name(error), trim(indented_lines(advice)));
}

}  // namespace subdevsim
