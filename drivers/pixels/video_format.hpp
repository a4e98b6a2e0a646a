#pragma once

#include <vector>

#include "drivers/pixels/format.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim {

// A format in memory.
struct VideoFormat {
    struct Plane {
        u32 stride;
        u32 rows;

        u32 bytes() const { return stride * rows; }
    };

    const uapi::PixelFormat* pixel = nullptr;
    Size size;
    u32 field = V4L2_FIELD_NONE;
    Colorimetry color{};

    // Luma, and then any chroma planes.
    std::vector<Plane> color_planes() const;
    // The size of each separate piece of memory.
    std::vector<u32> buffer_sizes() const;
};

// "RGB3/640x480"
std::string to_string(const VideoFormat& format);

}  // namespace subdevsim
