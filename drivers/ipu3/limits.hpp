// What the CIO2 and the ImgU have in common.
#pragma once

#include "drivers/base/geometry.hpp"

namespace subdevsim::ipu3 {

inline constexpr Size largest_frame{4224, 3136};
// Lines in memory are a multiple of this many bytes.
inline constexpr u32 line_alignment = 64;

}  // namespace subdevsim::ipu3
