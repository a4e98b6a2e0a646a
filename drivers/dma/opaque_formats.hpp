// Metadata of which a board knows only the fourcc and the size, as a real ISP's statistics.
#pragma once

#include "drivers/pixels/pixel_format.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

inline constexpr u32 max_opaque_buffer_size = 64 << 20;

// Null unless this item of `formats` has a `buffer_size`. Like any pixel format, the result lives
// as long as the process.
const PixelFormat* read_opaque_format(Setting& item);

}  // namespace subdevsim
