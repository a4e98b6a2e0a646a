// The pixel formats of Linux 6.12 that Debian 12's headers lack.
#pragma once

#include <linux/videodev2.h>

#include <string_view>

#include "uapi/types.hpp"

namespace subdevsim::uapi {

// The reverse of fourcc_name().
constexpr u32 fourcc_named(std::string_view name) {
    u32 fourcc = name.size() == 7 && name.ends_with("-BE") ? 1U << 31 : 0;
    for (size_t at = 0; at < 4; ++at)
        fourcc |= u32{static_cast<u8>(at < name.size() ? name[at] : ' ')} << 8 * at;
    return fourcc;
}

inline constexpr u32 pix_fmt_rgb48 = v4l2_fourcc('R', 'G', 'B', '6');
inline constexpr u32 pix_fmt_bgr48 = v4l2_fourcc('B', 'G', 'R', '6');
inline constexpr u32 pix_fmt_y12p = v4l2_fourcc('Y', '1', '2', 'P');
inline constexpr u32 pix_fmt_y14p = v4l2_fourcc('Y', '1', '4', 'P');
inline constexpr u32 meta_fmt_generic_csi2_10 = v4l2_fourcc('M', 'C', '1', 'A');
inline constexpr u32 meta_fmt_generic_csi2_12 = v4l2_fourcc('M', 'C', '1', 'C');

}  // namespace subdevsim::uapi
