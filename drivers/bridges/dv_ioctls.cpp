#include "drivers/bridges/dv_ioctls.hpp"

#include <algorithm>

#include "drivers/bridges/dv_printers.hpp"
#include "drivers/bridges/dv_timings.hpp"
#include "drivers/bridges/edid.hpp"
#include "drivers/bridges/hdmi_bridge.hpp"
#include "drivers/core/call/ioctl_handler.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/v4l2/unanswered_ioctls.hpp"
#include "drivers/core/video/format_ioctls.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/core/video/video_printers.hpp"

namespace subdevsim {
namespace {

HdmiBridge& bridge_behind(Entity& entity) {
    auto* bridge = dynamic_cast<HdmiBridge*>(signal_receiver_of(entity));
    if (!bridge)
        refuse(ENODATA, "no enabled links lead from an HDMI bridge to {}", quote(entity.name()));
    return *bridge;
}

bool bridge_detects(const Entity& entity) {
    return static_cast<const HdmiBridge&>(entity).input_signal() != nullptr;
}

bool bridge_has_caps(const Entity& entity) {
    return !static_cast<const HdmiBridge&>(entity).caps().empty();
}

// An encoder reads the EDID of its display.
bool bridge_takes_edid(const Entity& entity) {
    return entity.function() != MEDIA_ENT_F_DV_ENCODER;
}

// On a video node, `pad` is the number of an input, of which there is one.
void check_edid_pad(const Entity& entity, v4l2_edid& arg) {
    clear(arg.reserved);
    if (arg.pad >= entity.pads().size())
        refuse(EINVAL, "{} has no pad or input {}", quote(entity.name()), arg.pad);
}

void get_edid(Entity& entity, Ioctl& ioctl) {
    auto& arg = ioctl.argument<v4l2_edid>();
    check_edid_pad(entity, arg);
    const std::span<const u8> edid = bridge_behind(entity).edid();
    const auto blocks = static_cast<u32>(edid.size() / edid_block_size);
    if (arg.start_block == 0 && arg.blocks == 0) {
        arg.blocks = blocks;
        return;
    }
    if (blocks == 0) refuse(ENODATA, "there is no EDID");
    if (arg.start_block >= blocks || arg.blocks == 0)
        refuse(EINVAL, "cannot read {} blocks from block {} of {}", arg.blocks, arg.start_block,
               blocks);
    arg.blocks = std::min(arg.blocks, blocks - arg.start_block);
    std::ranges::copy(edid.subspan(arg.start_block * edid_block_size, arg.blocks * edid_block_size),
                      ioctl.array<u8>().begin());
}

void set_edid(Entity& entity, Ioctl& ioctl) {
    auto& arg = ioctl.argument<v4l2_edid>();
    check_edid_pad(entity, arg);
    HdmiBridge& bridge = bridge_behind(entity);
    if (arg.start_block != 0) refuse(EINVAL, "an EDID is written whole, from block 0");
    if (arg.blocks > bridge.most_edid_blocks()) {
        arg.blocks = bridge.most_edid_blocks();
        refuse(E2BIG, "the bridge has room for {} blocks", arg.blocks);
    }
    const std::span<const u8> edid = ioctl.array<u8>();
    if (const std::string defect = edid_defect(edid); !defect.empty())
        throw Refusal(EINVAL, defect);
    bridge.set_edid({edid.begin(), edid.end()});
}

void get_dv_timings(Entity& entity, v4l2_dv_timings& arg) {
    const auto& timings = bridge_behind(entity).timings();
    if (!timings) refuse(ENODATA, "no timings have been set");
    arg = *timings;
}

void set_dv_timings(Entity& entity, v4l2_dv_timings& arg) {
    HdmiBridge& bridge = bridge_behind(entity);
    const auto* node = dynamic_cast<const VideoNode*>(&entity);
    if (!node && entity.device().info().read_only) refuse(EPERM, "the node is read-only");
    // The kernel clears all that follows `flags` on a video node, and nothing on a sub-device.
    const size_t kept =
        offsetof(v4l2_dv_timings, bt) +
        (node ? offsetof(v4l2_bt_timings, picture_aspect) : offsetof(v4l2_bt_timings, reserved));
    std::memset(reinterpret_cast<u8*>(&arg) + kept, 0, sizeof arg - kept);
    if (node && node->owner && !bridge.has_timings(arg)) {
        bridge.check_range(arg);
        refuse(EBUSY, "the timings cannot change while there are buffers");
    }
    bridge.set_timings(arg);
}

// Timings that are out of range go back with the error.
void query_dv_timings(Entity& entity, v4l2_dv_timings& arg) {
    const HdmiBridge& bridge = bridge_behind(entity);
    arg = bridge.detected_timings();
    bridge.check_range(arg);
}

// A video node ignores `pad`.
v4l2_dv_timings_cap cap_of_pad(Entity& entity, u32 pad) {
    const auto& caps = bridge_behind(entity).caps();
    if (entity.kind() == NodeKind::video) return caps.empty() ? widest_cap() : caps.begin()->second;
    if (!caps.contains(pad))
        refuse(EINVAL, "{} has no pad {} with DV timings", quote(entity.name()), pad);
    return caps.at(pad);
}

void get_dv_timings_cap(Entity& entity, v4l2_dv_timings_cap& arg) {
    const u32 pad = arg.pad;
    arg = cap_of_pad(entity, pad);
    arg.pad = pad;
}

void enum_dv_timings(Entity& entity, v4l2_enum_dv_timings& arg) {
    const v4l2_dv_timings_cap cap = cap_of_pad(entity, arg.pad);
    u32 count = 0;
    for (const v4l2_dv_timings& timings : standard_timings()) {
        if (!is_within(timings, cap) || count++ != arg.index) continue;
        clear(arg.reserved);
        arg.timings = timings;
        return;
    }
    refuse(EINVAL, "index {} is past the end of the {} timings", arg.index, count);
}

void enum_bridge_input(VideoNode& node, v4l2_input& arg) {
    enum_input(node, arg);
    const auto* bridge = dynamic_cast<const HdmiBridge*>(signal_receiver_of(node));
    if (!bridge) return;
    arg.capabilities = V4L2_IN_CAP_DV_TIMINGS;
    arg.status = bridge->input_status();
}

constexpr u32 always_copied = IoctlRow::copies_out_on_error;

}  // namespace

const IoctlTable& bridge_ioctls() {
    // clang-format off
    static const IoctlTable table(IoctlNodes::subdev, {
        {NAMED_IOCTL(VIDIOC_SUBDEV_G_EDID), handler<get_edid>, print_edid, nullptr, always_copied,
            &edid_blocks},
        {NAMED_IOCTL(VIDIOC_SUBDEV_S_EDID), handler<set_edid>, print_edid, bridge_takes_edid,
            always_copied, &edid_blocks},
        {NAMED_IOCTL(VIDIOC_SUBDEV_G_DV_TIMINGS), handler<get_dv_timings>, print_dv_timings},
        {NAMED_IOCTL(VIDIOC_SUBDEV_S_DV_TIMINGS), handler<set_dv_timings>, print_dv_timings},
        {NAMED_IOCTL(VIDIOC_SUBDEV_QUERY_DV_TIMINGS), handler<query_dv_timings>, print_dv_timings,
            bridge_detects, always_copied},
        {NAMED_IOCTL(VIDIOC_SUBDEV_ENUM_DV_TIMINGS), handler<enum_dv_timings>,
            print_dv_timings_enum, bridge_has_caps},
        {NAMED_IOCTL(VIDIOC_SUBDEV_DV_TIMINGS_CAP), handler<get_dv_timings_cap>,
            print_dv_timings_cap, bridge_has_caps},
    });
    // clang-format on
    return table;
}

const IoctlTable& forwarded_bridge_ioctls() {
    constexpr u32 priority = IoctlRow::needs_priority;
    // clang-format off
    static const IoctlTable table(IoctlNodes::video, {
        {NAMED_IOCTL(VIDIOC_ENUMINPUT), handler<enum_bridge_input>, print_input},
        {NAMED_IOCTL(VIDIOC_G_EDID), handler<get_edid>, print_edid, nullptr, always_copied,
            &edid_blocks},
        {NAMED_IOCTL(VIDIOC_S_EDID), handler<set_edid>, print_edid, nullptr,
            always_copied | priority, &edid_blocks},
        {NAMED_IOCTL(VIDIOC_G_DV_TIMINGS), handler<get_dv_timings>, print_dv_timings},
        {NAMED_IOCTL(VIDIOC_S_DV_TIMINGS), handler<set_dv_timings>, print_dv_timings, nullptr,
            priority},
        {NAMED_IOCTL(VIDIOC_QUERY_DV_TIMINGS), handler<query_dv_timings>, print_dv_timings,
            nullptr, always_copied},
        {NAMED_IOCTL(VIDIOC_ENUM_DV_TIMINGS), handler<enum_dv_timings>, print_dv_timings_enum},
        {NAMED_IOCTL(VIDIOC_DV_TIMINGS_CAP), handler<get_dv_timings_cap>, print_dv_timings_cap},
    });
    // clang-format on
    return table;
}

}  // namespace subdevsim
