#include "tools/snapshot/subdev.hpp"

#include "drivers/core/subdev/routing.hpp"
#include "drivers/settings/board_text.hpp"
#include "drivers/settings/selection_targets.hpp"
#include "drivers/settings/vocabulary.hpp"
#include "tools/snapshot/digital_video.hpp"
#include "tools/snapshot/pad_habits.hpp"

namespace subdevsim::snapshot {
namespace {

Keys describe_state(const RealSubdev& subdev, Stream at) {
    Keys keys;
    keys.add("format", to_full_string(subdev.format(at).value_or(Format{})));
    if (const auto interval = subdev.interval(at)) keys.add("interval", to_string(*interval));
    for (const auto& [key, target] : selection_target_names)
        if (const auto rect = subdev.selection(at, target))
            keys.add(std::string(key), to_string(*rect));
    return keys;
}

Keys describe_pad(const RealSubdev& subdev, const ActiveStreams& active, u32 pad,
                  const Context& context) {
    const std::vector<Stream> streams = subdev.streams(pad);
    if (streams.empty()) return {};
    std::vector<Keys> habits;
    habits.reserve(streams.size());
    for (const Stream at : streams) habits.push_back(describe_habits(subdev, active, at, context));
    if (!subdev.routes()) return describe_state(subdev, streams.front()).add_all(habits.front());

    // What the pad says holds for the streams of new routes too.
    Texts items;
    items.reserve(streams.size());
    for (size_t i = 0; i < streams.size(); ++i) {
        Keys stream;
        stream.add("stream", std::to_string(streams[i].id));
        stream.add_all(describe_state(subdev, streams[i]));
        if (habits[i] != habits.front()) stream.add_all(habits[i]);
        items.push_back(stream.block());
    }
    return habits.front().add_items("streams", items);
}

std::string route_item(const Route& route) {
    return to_string(route) + (route.immutable ? " [immutable]"
                               : route.active  ? ""
                                               : " [inactive]");
}

Keys flags_of_pad(u32 flags) {
    return Keys().add("flags", flag_list(flags, pad_flag_names));
}

}  // namespace

Keys describe_subdev(const RealSubdev& subdev, const std::vector<u32>& pad_flags,
                     const Context& context) {
    const ActiveStreams active = ActiveStreams::read(subdev, pad_flags);
    const Keys edid = describe_edid(subdev, static_cast<u32>(pad_flags.size()), context);
    bool is_bridge = false;
    Texts pads;
    pads.reserve(pad_flags.size());
    for (u32 pad = 0; pad < pad_flags.size(); ++pad) {
        const Keys timings = describe_timings(subdev, pad);
        is_bridge |= !timings.empty();
        pads.push_back(flags_of_pad(pad_flags[pad])
                           .add_all(describe_pad(subdev, active, pad, context))
                           .add_map("dv", timings)
                           .block());
    }
    if (ActiveStreams::read(subdev, pad_flags) != active)
        context.warn(
            "its formats changed meanwhile; either a program set them, or the driver "
            "takes TRY for ACTIVE");
    if (v4l2_std_id standard = 0; subdev.ask(VIDIOC_SUBDEV_G_STD, standard))
        context.warn("its analogue video standards are left out");

    Keys keys;
    keys.add("type", is_bridge ? "hdmi-bridge" : "generic").add("permissive", "true");
    if (is_bridge)
        keys.add_all(edid);
    else if (!edid.empty())
        context.warn("its EDID is left out, as it has no DV timings");
    if (const auto& routes = subdev.routes()) {
        Texts items;
        items.reserve(routes->size());
        for (const Route& route : *routes) items.push_back(route_item(route));
        items.empty() ? keys.add("routes", "[]") : keys.add_items("routes", items);
    }
    return keys.add_items("pads", pads);
}

Keys describe_bare_entity(const std::vector<u32>& pad_flags) {
    Texts pads;
    pads.reserve(pad_flags.size());
    for (const u32 flags : pad_flags) pads.push_back(flags_of_pad(flags).item());
    return Keys().add("type", "generic").add("permissive", "true").add_items("pads", pads);
}

}  // namespace subdevsim::snapshot
