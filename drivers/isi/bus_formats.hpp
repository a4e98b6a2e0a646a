// What the crossbar and the pipes take.
#pragma once

#include <vector>

#include "drivers/pixels/format.hpp"

namespace subdevsim::isi {

// A wider line needs the line buffers of two pipes.
inline constexpr u32 unchained_width = 2048;
inline constexpr Size largest_frame{2 * unchained_width, 8191};
inline constexpr Format default_input{
    MEDIA_BUS_FMT_UYVY8_1X16,
    {1920, 1080},
    V4L2_FIELD_NONE,
    {V4L2_COLORSPACE_SRGB, V4L2_XFER_FUNC_SRGB, V4L2_YCBCR_ENC_601, V4L2_QUANTIZATION_LIM_RANGE}};

// The codes that pass through a pipe unconverted.
const std::vector<u32>& raw_codes();
bool is_raw(u32 code);
const std::vector<u32>& input_codes();
Format nearest_input(const Format& wanted, Size largest);

}  // namespace subdevsim::isi
