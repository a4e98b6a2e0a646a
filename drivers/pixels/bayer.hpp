// Steps into, within and out of Bayer pictures.
#pragma once

#include <vector>

#include "drivers/pixels/picture.hpp"

namespace subdevsim {

// Keeps one colour of each RGB pixel, with its level spread over the encoding's range.
PictureRef mosaiced(const PictureRef& rgb, Encoding bayer);
// The same as 16-bit amounts of light, with sRGB's curve undone.
PictureRef mosaiced_light(const PictureRef& rgb, uapi::BayerOrder order);

struct Exposure {
    double gain;      // 1 maps the input's range to what lies above the black level
    u32 black_level;  // in the output's levels
    u8 depth;
    double red = 1;  // a further gain for that colour
    double blue = 1;
};
PictureRef exposed(const PictureRef& bayer, const Exposure& exposure);

// Interpolates bilinearly.
PictureRef demosaiced(const PictureRef& bayer);

// The mean red, green and blue of each zone of a grid, row by row. An empty zone gives 0.
std::vector<u16> zone_means(const Image& bayer, Size grid);

}  // namespace subdevsim
