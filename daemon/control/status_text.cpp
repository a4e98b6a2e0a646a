#include "daemon/control/reports.hpp"
#include "drivers/bridges/signal_text.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "drivers/core/video/streamer.hpp"

namespace subdevsim {
namespace {

std::string subdev_lines(const Subdev& subdev) {
    std::string text;
    const State& state = subdev.active();
    for (const Route& route : state.routes)
        text +=
            fmt::format("    route {}{}\n", to_string(route), route.active ? "" : " (inactive)");
    for (const auto& [at, stream] : state.streams) {
        text += fmt::format("    {} {}/{}: {}", subdev.is_sink(at.pad) ? "sink" : "source", at.pad,
                            at.id,
                            stream.has_format ? to_string(subdev.format(state, at)) : "no format");
        if (!subdev.intervals(at).empty()) text += '@' + to_string(stream.interval);
        if (const auto crop = subdev.selection(state, at, V4L2_SEL_TGT_CROP))
            text += " crop:" + to_string(*crop);
        if (const auto compose = subdev.selection(state, at, V4L2_SEL_TGT_COMPOSE))
            text += " compose:" + to_string(*compose);
        if (const auto descriptor = frame_descriptor(subdev, at))
            text += " (" + to_string(*descriptor) + ')';
        text += '\n';
    }
    return text;
}

std::string entity_lines(const Entity& entity) {
    std::string text = fmt::format("  {} {}\n", quote(entity.name()),
                                   entity.node() ? entity.node()->path() : "(no node)");
    if (const auto* subdev = dynamic_cast<const Subdev*>(&entity)) text += subdev_lines(*subdev);
    if (const auto* receiver = dynamic_cast<const SignalReceiver*>(&entity))
        if (const InputSignal* signal = receiver->input_signal())
            text += fmt::format("    signal: {}\n", to_text(*signal));
    if (const auto* video = dynamic_cast<const VideoNode*>(&entity))
        text +=
            fmt::format("    {}, {} buffers{}\n", to_string(video->format()),
                        video->queue().count(), video->queue().streaming() ? ", streaming" : "");
    for (const auto& [id, control] : entity.controls().all())
        if (!control->has_payload() && !control->has_flag(V4L2_CTRL_FLAG_WRITE_ONLY))
            text +=
                fmt::format("    control {}: {}\n", quote(control->spec().name), control->value());
    for (const Link* link : entity.outgoing_links())
        text +=
            fmt::format("    link {}{}\n", to_string(*link), link->enabled() ? "" : " (disabled)");
    return text;
}

}  // namespace

std::string status_as_text(const Machine& machine) {
    std::string text;
    for (const Machine::Slot& slot : machine.slots()) {
        Device& device = *slot.device;
        text += fmt::format("board {} {}\n", quote(device.info().board),
                            device.is_plugged() ? device.nodes().front().path() : "(unplugged)");
        if (device.is_plugged())
            for (const auto& entity : device.entities()) text += entity_lines(*entity);
        for (const RunningCapture& capture : device.streamer().captures())
            text += fmt::format("  stream into {}: {} frames\n", quote(capture.node->name()),
                                capture.next_sequence);
        for (const auto& [id, file] : device.open_files())
            text += fmt::format("  open file {}: {}, by pid {}\n", id, file->node().path(),
                                file->opener());
    }
    return text;
}

}  // namespace subdevsim
