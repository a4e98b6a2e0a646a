#include "daemon/explain/explain.hpp"

#include "daemon/explain/advice.hpp"
#include "drivers/base/text.hpp"
#include "drivers/core/video/validation.hpp"

namespace subdevsim {
namespace {

std::string indented_lines(const std::vector<Advice>& steps) {
    std::string text;
    for (const Advice& step : steps) {
        text += fmt::format("  {}{}\n", text.empty() ? "" : "then ", step.cause);
        if (!step.command.empty()) text += fmt::format("    {}\n", step.command);
    }
    return text;
}

std::string why_idle(const VideoNode& capture, const Pipeline& pipeline) {
    if (!capture.is_started())
        return fmt::format("it starts once {} buffers are queued",
                           capture.features().min_queued_buffers);
    if (std::string reason = capture.why_idle(); !reason.empty()) return reason;
    const auto runs_pipeline = [](const VideoNode* node) {
        return !node->is_output() && node->is_started() && node->features().starts_pipeline;
    };
    if (std::ranges::none_of(pipeline.nodes, runs_pipeline))
        return "no node that starts its pipeline is streaming";
    const auto holder = std::ranges::find_if(pipeline.nodes, &VideoNode::holds_origin);
    return holder == pipeline.nodes.end() ? ""
                                          : "the pipeline waits for " + quote((*holder)->name());
}

std::string explain_capture(const Board& board, VideoNode& capture) {
    const std::string subject =
        quote(capture.name()) + (capture.node() ? " (" + capture.node()->path() + ")" : "");
    const Pipeline pipeline = Pipeline::trace(capture);
    const bool streaming = capture.queue().streaming();
    const bool is_checked = capture.features().starts_pipeline && !capture.is_started();
    const auto problems = is_checked ? find_problems(capture, pipeline) : std::vector<Problem>{};
    if (!problems.empty())
        return fmt::format("{} would not start: {}\n{}", subject,
                           errno_name(problems.front().error),
                           indented_lines(advise(board, capture)));

    std::vector<std::string> origins;
    origins.reserve(pipeline.origins.size());
    for (const Entity* origin : pipeline.origins) origins.push_back(quote(origin->name()));
    const std::string idle = streaming ? why_idle(capture, pipeline) : "";
    return fmt::format("{} {}: {} from {}\n{}", subject, streaming ? "is streaming" : "would start",
                       to_string(capture.format()),
                       origins.empty() ? "nowhere" : join(origins, " and "),
                       idle.empty() ? "" : fmt::format("  but it gets no frames: {}\n", idle));
}

}  // namespace

std::string explain(const Machine& machine) {
    std::string text;
    for (const Machine::Slot& slot : machine.slots()) {
        if (!slot.device->is_plugged()) {
            text += fmt::format("Board {} is unplugged.\n", quote(slot.device->info().board));
            continue;
        }
        for (const auto& entity : slot.device->entities())
            if (auto* node = dynamic_cast<VideoNode*>(entity.get()); node && !node->is_output())
                text += explain_capture(slot.board, *node);
    }
    return text.empty() ? "There are no capture nodes.\n" : text;
}

std::string explain_refusal(const Machine& machine, VideoNode& capture, int error) {
    Device& device = capture.device();
    std::vector<Advice> steps;
    for (const Machine::Slot& slot : machine.slots()) {
        if (slot.device->nodes().front().number != device.nodes().front().number) continue;
        steps = advise(slot.board, capture);
        // A context has its device's numbers, but a command would act outside it.
        if (slot.device.get() != &device)
            for (Advice& step : steps) step.command.clear();
    }
    return fmt::format("STREAMON on {} failed with {}: {}", quote(capture.name()),
                       errno_name(error), trim(indented_lines(steps)));
}

}  // namespace subdevsim
