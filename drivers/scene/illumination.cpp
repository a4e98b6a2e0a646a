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

// For each colour, what a level becomes, at that colour's place in a pixel.
using LevelTables = std::array<std::array<u32, 256>, 3>;

SCALAR_LOOKUPS void look_up_row(const u8* __restrict in, u32* __restrict out, size_t width,
                                const LevelTables& tables) {
#pragma GCC unroll 4
    for (size_t x = 0; x < width; ++x)
        out[x] = tables[0][in[4 * x + 2]] | tables[1][in[4 * x + 1]] | tables[2][in[4 * x]];
}

Rows amplify_levels(const Rows& in, const FixedGains& gains) {
    LevelTables tables{};
    for (u32 level = 0; level < 256; ++level) {
        const double light = light_of_level(level) / fixed_unity;
        for (u32 color = 0; color < 3; ++color)
            tables[color][level] = 0xff000000 | level_of_light(light * gains[color])
                                                    << (16 - 8 * color);
    }
    return Rows::converted<u8, u32>(
        in, {}, [tables, width = in.size().width](u32, const u8* from, u32* to) {
            look_up_row(from, to, width, tables);
        });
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
    const auto amplify = [](const Rows& in, const FixedGains& by) {
        return amplify_levels(in, by);
    };
    return Picture::by_pieces(rgb, [&](const PictureRef& piece) {
        return Picture::derive({}, piece->size(), amplify, piece, fixed);
    });
}

}  // namespace subdevsim
