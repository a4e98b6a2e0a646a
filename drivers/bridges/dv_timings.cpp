#include "drivers/bridges/dv_timings.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace subdevsim {
namespace {

constexpr u32 most_blank_lines = 10240;

// A receiver may put all blanking into any one of the three parts, so each has a loose limit.
bool has_sensible_blanking(const v4l2_bt_timings& bt) {
    const u32 columns = std::max({u32{bt.hfrontporch}, u32{bt.hsync}, u32{bt.hbackporch}});
    const u32 lines = std::max({u32{bt.vfrontporch}, u32{bt.vsync}, u32{bt.vbackporch}});
    const u32 second_field_lines =
        std::max({u32{bt.il_vfrontporch}, u32{bt.il_vsync}, u32{bt.il_vbackporch}});
    return columns <= 3 * bt.width && lines <= most_blank_lines &&
           second_field_lines <= (bt.interlaced ? most_blank_lines : 0);
}

std::array<u64, 15> waveform_of(const v4l2_dv_timings& timings) {
    const v4l2_bt_timings& bt = timings.bt;
    const auto second_field = [&](u32 lines) { return bt.interlaced ? lines : 0; };
    return {timings.type,
            bt.width,
            bt.height,
            bt.interlaced,
            bt.polarities,
            bt.pixelclock,
            bt.hfrontporch,
            bt.hsync,
            bt.hbackporch,
            bt.vfrontporch,
            bt.vsync,
            bt.vbackporch,
            second_field(bt.il_vfrontporch),
            second_field(bt.il_vsync),
            second_field(bt.il_vbackporch)};
}

}  // namespace

Size active_size(const v4l2_dv_timings& timings) {
    return {timings.bt.width, timings.bt.height};
}

Size total_size(const v4l2_dv_timings& timings) {
    return {V4L2_DV_BT_FRAME_WIDTH(&timings.bt), V4L2_DV_BT_FRAME_HEIGHT(&timings.bt)};
}

double frame_rate(const v4l2_dv_timings& timings) {
    const size_t pixels = total_size(timings).area();
    if (pixels == 0) return 0;
    const double nominal = static_cast<double>(timings.bt.pixelclock) / static_cast<double>(pixels);
    return timings.bt.flags & V4L2_DV_FL_REDUCED_FPS ? nominal / 1.001 : nominal;
}

bool timings_match(const v4l2_dv_timings& a, const v4l2_dv_timings& b) {
    return waveform_of(a) == waveform_of(b);
}

bool is_within(const v4l2_dv_timings& timings, const v4l2_dv_timings_cap& cap) {
    const v4l2_bt_timings& bt = timings.bt;
    const v4l2_bt_timings_cap& limits = cap.bt;
    const auto between = [](u64 value, u64 least, u64 most) {
        return least <= value && value <= most;
    };
    const auto side_fits = [&](u32 side, u32 least, u32 most) {
        return between(side, std::max(least, 1U), std::min(most, longest_dv_side));
    };
    const u32 scan = bt.interlaced ? V4L2_DV_BT_CAP_INTERLACED : V4L2_DV_BT_CAP_PROGRESSIVE;
    const bool knows_standard = limits.capabilities & V4L2_DV_BT_CAP_CUSTOM || !limits.standards ||
                                !bt.standards || bt.standards & limits.standards;
    return timings.type == V4L2_DV_BT_656_1120 && limits.capabilities & scan && knows_standard &&
           side_fits(bt.width, limits.min_width, limits.max_width) &&
           side_fits(bt.height, limits.min_height, limits.max_height) &&
           between(bt.pixelclock, limits.min_pixelclock, limits.max_pixelclock) &&
           has_sensible_blanking(bt);
}

v4l2_dv_timings_cap widest_cap() {
    v4l2_dv_timings_cap cap{};
    cap.bt.max_width = cap.bt.max_height = longest_dv_side;
    cap.bt.max_pixelclock = ~u64{0};
    cap.bt.capabilities = V4L2_DV_BT_CAP_INTERLACED | V4L2_DV_BT_CAP_PROGRESSIVE;
    return cap;
}

v4l2_dv_timings counted_timings(Size active, Size total, bool interlaced, u64 frames_per_second) {
    v4l2_dv_timings timings{};
    v4l2_bt_timings& bt = timings.bt;
    const u32 blank_lines = total.height - active.height;
    bt.width = active.width;
    bt.height = active.height;
    bt.interlaced = interlaced ? V4L2_DV_INTERLACED : V4L2_DV_PROGRESSIVE;
    bt.pixelclock = total.area() * frames_per_second;
    bt.hsync = total.width - active.width;
    bt.vsync = interlaced ? blank_lines / 2 : blank_lines;
    bt.il_vsync = blank_lines - bt.vsync;
    return timings;
}

v4l2_dv_timings as_counted(const v4l2_dv_timings& signal) {
    return counted_timings(active_size(signal), total_size(signal), signal.bt.interlaced != 0,
                           static_cast<u64>(std::llround(frame_rate(signal))));
}

}  // namespace subdevsim
