#include "drivers/scene/illumination.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace subdevsim {
namespace {

// Red, green and blue in 65536ths, since a recipe's arguments cannot be floating point.
using FixedGains = std::array<u32, 3>;
constexpr double fixed_unity = 0x10000;

FixedGains fixed_gains(const ColorGains& gains) {
    const auto fixed = [](double gain) {
        return static_cast<u32>(std::clamp(gain * fixed_unity + 0.5, 0.0, 4e9));
    };
    return {fixed(gains.red), fixed(gains.green), fixed(gains.blue)};
}

Image amplify_levels(const Image& in, const FixedGains& gains) {
    std::array<std::array<u32, 256>, 3> tables{};
    for (u32 level = 0; level < 256; ++level) {
        const double light = light_of_level(level) / fixed_unity;
        for (u32 color = 0; color < 3; ++color)
            tables[color][level] = 0xff000000 | level_of_light(light * gains[color])
                                                    << (16 - 8 * color);
    }
    Image out({}, in.size());
    const u32 width = in.size().width;
    for (u32 y = 0; y < in.size().height; ++y) {
        const u32* __restrict from = in.row<u32>(y);
        u32* __restrict to = out.row<u32>(y);
        for (u32 x = 0; x < width; ++x)
            to[x] = tables[0][from[x] >> 16 & 255] | tables[1][from[x] >> 8 & 255] |
                    tables[2][from[x] & 255];
    }
    return out;
}

}  // namespace

ColorGains color_of_temperature(u32 kelvin) {
    // Planck's law, at the wavelengths in nanometres where a camera's filters are most open.
    const auto against_daylight = [kelvin](double wavelength) {
        const double exponent = 14'387'769 / wavelength;
        return std::expm1(exponent / daylight_kelvin) / std::expm1(exponent / kelvin);
    };
    const double green = against_daylight(540);
    return {against_daylight(605) / green, 1, against_daylight(465) / green};
}

PictureRef amplified(const PictureRef& rgb, const ColorGains& gains) {
    const FixedGains fixed = fixed_gains(gains);
    if (fixed == fixed_gains({})) return rgb;
    const auto amplify = [](const Image& in, const FixedGains& by) {
        return amplify_levels(in, by);
    };
    return Picture::by_bands(rgb, [&](const PictureRef& band) {
        return Picture::derive({}, band->size(), amplify, band, fixed);
    });
}

}  // namespace subdevsim
