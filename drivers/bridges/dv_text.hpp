// Timings and their limits as text, in the spelling of media-ctl's `dv.` lines.
#pragma once

#include <linux/videodev2.h>

#include <string>
#include <string_view>

namespace subdevsim {

// "1280x720p60". Interlaced timings are named by their fields per second.
std::string timings_name(const v4l2_dv_timings& timings);
// "BT.656/1120 1280x720p60 (1650x750) stds: flags:"
std::string to_text(const v4l2_dv_timings& timings);
// The same, followed by the clock and the porches if parse_timings() would not find them again.
std::string exact_text(const v4l2_dv_timings& timings);
// "BT.656/1120 min:640x350@13000000 max:1920x1200@165000000 stds:CEA-861 caps:progressive"
std::string to_text(const v4l2_dv_timings_cap& cap);

// These take any of the forms above, and throw a std::runtime_error that names the cause.
v4l2_dv_timings parse_timings(std::string_view text);
v4l2_dv_timings_cap parse_timings_cap(std::string_view text);

}  // namespace subdevsim
