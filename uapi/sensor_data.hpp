// How Raspberry Pi's kernel carries a sensor's embedded data: on a second source pad, as one line.
#pragma once

#include <linux/videodev2.h>

#include "uapi/types.hpp"

namespace subdevsim::uapi {

inline constexpr u32 bus_fmt_sensor_data = 0x7002;
inline constexpr u32 meta_fmt_sensor_data = v4l2_fourcc('S', 'E', 'N', 'S');

}  // namespace subdevsim::uapi
