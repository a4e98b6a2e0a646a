// The timings of digital video, and the rules that the kernel's drivers share for them.
#pragma once

#include <linux/videodev2.h>

#include <span>

#include "drivers/base/geometry.hpp"

namespace subdevsim {

inline constexpr u32 longest_dv_side = 16384;

// The CEA-861 and DMT timings, in the order in which the kernel enumerates them.
std::span<const v4l2_dv_timings> standard_timings();

Size active_size(const v4l2_dv_timings& timings);
// With the blanking, of both fields.
Size total_size(const v4l2_dv_timings& timings);
// Whole frames per second, or 0 for timings that have no pixels.
double frame_rate(const v4l2_dv_timings& timings);

// Whether they describe one waveform, whatever their standards and flags.
bool timings_match(const v4l2_dv_timings& a, const v4l2_dv_timings& b);
bool is_within(const v4l2_dv_timings& timings, const v4l2_dv_timings_cap& cap);
// The limits of a receiver that states none.
v4l2_dv_timings_cap widest_cap();

// What a receiver knows that only counts pixels, lines and frames: all blanking is sync.
v4l2_dv_timings counted_timings(Size active, Size total, bool interlaced, u64 frames_per_second);
v4l2_dv_timings as_counted(const v4l2_dv_timings& signal);

}  // namespace subdevsim
