#include "drivers/core/subdev/frame_descriptor.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/core/video/pipeline.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {

u32 csi2_data_type(u32 code) {
    constexpr u32 yuv422_8 = 0x1e, rgb565 = 0x22, rgb666 = 0x23, rgb888 = 0x24, raw8 = 0x2a;
    const uapi::BusFormat* bus = uapi::find_bus_format(code);
    if (!bus) return csi2_user_data;
    using enum uapi::BusFamily;
    const bool grey = bus->components == uapi::BusComponents::luma_only;
    if (bus->family == bayer || grey) return raw8 + (bus->depth - 8) / 2;
    if (bus->family == yuv) return yuv422_8 + (bus->depth > 8 ? 1 : 0);
    if (bus->family == metadata) return csi2_embedded_data;
    if (bus->family != rgb) return csi2_user_data;
    if (bus->components == uapi::BusComponents::wider_green) return rgb565;
    return bus->depth == 6 ? rgb666 : rgb888;
}

std::optional<FrameDescriptor> frame_descriptor(const Subdev& subdev, Stream at) {
    const Pad& pad = subdev.pads()[at.pad];
    if (pad.is_sink() || std::ranges::any_of(pad.links, [](const Link* link) {
            return link->sink->entity->kind() == NodeKind::video;
        }))
        return std::nullopt;

    constexpr size_t most_hops = 16;  // which ends a loop of links
    std::vector<std::pair<const Subdev*, Stream>> hops{{&subdev, at}};
    while (hops.size() < most_hops) {
        const auto [last, source] = hops.back();
        const auto inputs = last->inputs(source);
        const Link* link = inputs.empty() ? nullptr : active_input(last->pads()[inputs[0].pad]);
        const auto* before = link ? dynamic_cast<const Subdev*>(link->source->entity) : nullptr;
        if (!before || !before->active().streams.contains({link->source->index, inputs[0].id}))
            break;
        hops.push_back({before, {link->source->index, inputs[0].id}});
    }
    std::optional<FrameDescriptor> descriptor;
    for (; !hops.empty(); hops.pop_back())
        descriptor = hops.back().first->describe(hops.back().second, descriptor);
    return descriptor;
}

std::string to_string(FrameDescriptor descriptor) {
    return fmt::format("virtual channel {}, data type {:#04x}", descriptor.virtual_channel,
                       descriptor.data_type);
}

}  // namespace subdevsim
