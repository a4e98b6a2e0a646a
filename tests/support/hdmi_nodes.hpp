// DV timings and EDID on any node that has them.
#pragma once

#include "tests/support/node.hpp"

namespace subdevsim::test {

inline constexpr char hdmi_bridge_name[] = "tc358743 10-000f";

// "1280x720 of 1650x750 at 74250000"
inline std::string timings_summary(const v4l2_dv_timings& timings) {
    const v4l2_bt_timings* bt = &timings.bt;
    return fmt::format("{}x{} of {}x{} at {}", +bt->width, +bt->height, V4L2_DV_BT_FRAME_WIDTH(bt),
                       V4L2_DV_BT_FRAME_HEIGHT(bt), +bt->pixelclock);
}

inline v4l2_dv_timings detected_on(const OpenNode& node) {
    return node.ask(VIDIOC_QUERY_DV_TIMINGS, v4l2_dv_timings{});
}

inline int query_error_on(const OpenNode& node) {
    return node.call(VIDIOC_QUERY_DV_TIMINGS, v4l2_dv_timings{});
}

inline void take_detected_timings(const OpenNode& node) {
    node.ask(VIDIOC_S_DV_TIMINGS, detected_on(node));
}

inline std::vector<u8> edid_on(const OpenNode& node) {
    std::vector<u8> edid(size_t{128} * 256);
    edid.resize(size_t{128} *
                node.ask(VIDIOC_G_EDID, v4l2_edid{0, 0, 256, {}, edid.data()}).blocks);
    return edid;
}

// Returns the errno.
inline int write_edid(const OpenNode& node, std::vector<u8> edid) {
    return node.call(VIDIOC_S_EDID,
                     v4l2_edid{0, 0, static_cast<u32>(edid.size() / 128), {}, edid.data()});
}

}  // namespace subdevsim::test
