#pragma once

#include <span>
#include <string>
#include <vector>

#include "drivers/pixels/format.hpp"
#include "drivers/pixels/pixel_format.hpp"

namespace subdevsim {

// A format in memory.
struct VideoFormat {
    struct Plane {
        u32 stride;  // bytesperline
        u32 size;    // sizeimage

        bool operator==(const Plane&) const = default;
    };

    const PixelFormat* pixel = nullptr;
    Size size;
    u32 field = V4L2_FIELD_NONE;
    Colorimetry color{};
    std::vector<Plane> planes{};  // one for each memory plane

    // Fills `planes` with the least strides and sizes that hold the image and are no smaller than
    // `at_least`, whose requests count up to a gibibyte. A compressed format has a stride of 0.
    void lay_out(u32 stride_alignment = 1, std::span<const Plane> at_least = {});
    std::vector<u32> buffer_sizes() const;
};

// "RGB3/640x480"
std::string to_string(const VideoFormat& format);

}  // namespace subdevsim
