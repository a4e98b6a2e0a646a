#pragma once

#include <string_view>

#include "drivers/pixels/image.hpp"

namespace subdevsim {

// What brings a stored photo upright: first the mirrors, then the exchange of rows and columns.
struct Orientation {
    bool mirrored = false;
    bool upside_down = false;
    bool transposed = false;

    // Takes EXIF data from its TIFF header on. Data that makes no sense turns nothing.
    static Orientation from_exif(std::string_view tiff);
    Image upright(const Image& stored) const;
};

}  // namespace subdevsim
