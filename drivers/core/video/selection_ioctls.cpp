#include "drivers/core/video/selection_ioctls.hpp"

#include "drivers/core/call/abi_values.hpp"

namespace subdevsim {
namespace {

// These ioctls take the single-planar and the multi-planar type alike.
Rect selection_of(const VideoNode& node, u32 type, u32 target) {
    const bool fits =
        node.is_output()
            ? type == V4L2_BUF_TYPE_VIDEO_OUTPUT || type == V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
            : type == V4L2_BUF_TYPE_VIDEO_CAPTURE || type == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
    if (!fits) refuse(EINVAL, "the node has no selections for buffer type {}", type);
    const auto rect = node.selection(target);
    if (!rect) refuse(EINVAL, "the node has no selection target {:#x}", target);
    return *rect;
}

// What the older interface calls cropping is composing on an output node.
u32 legacy_target(const VideoNode& node, u32 crop_target) {
    return node.is_output() ? crop_target + V4L2_SEL_TGT_COMPOSE : crop_target;
}

}  // namespace

void get_video_selection(VideoNode& node, v4l2_selection& arg) {
    arg.r = to_v4l2(selection_of(node, arg.type, arg.target));
    arg.flags = 0;
    clear(arg.reserved);
}

void set_video_selection(VideoNode& node, v4l2_selection& arg) {
    selection_of(node, arg.type, arg.target);
    if (arg.target != V4L2_SEL_TGT_CROP && arg.target != V4L2_SEL_TGT_COMPOSE)
        refuse(EINVAL, "selection target {:#x} is read-only", arg.target);
    VideoState next = node.state();
    node.set_selection(next, SelectionRequest::from(arg.target, arg.r, arg.flags));
    if (node.owner && next.format.size != node.format().size)
        refuse(EBUSY, "the size cannot change while there are buffers");
    node.set_state(std::move(next));
    arg.r = to_v4l2(selection_of(node, arg.type, arg.target));
    clear(arg.reserved);
}

void get_crop_capabilities(VideoNode& node, v4l2_cropcap& arg) {
    const auto rect = [&](u32 target) {
        return to_v4l2(selection_of(node, arg.type, legacy_target(node, target)));
    };
    arg = {arg.type, rect(V4L2_SEL_TGT_CROP_BOUNDS), rect(V4L2_SEL_TGT_CROP_DEFAULT), {1, 1}};
}

void get_video_crop(VideoNode& node, v4l2_crop& arg) {
    arg.c = to_v4l2(selection_of(node, arg.type, legacy_target(node, V4L2_SEL_TGT_CROP)));
}

void set_video_crop(VideoNode& node, v4l2_crop& arg) {
    v4l2_selection selection{arg.type, legacy_target(node, V4L2_SEL_TGT_CROP), 0, arg.c, {}};
    set_video_selection(node, selection);
}

}  // namespace subdevsim
