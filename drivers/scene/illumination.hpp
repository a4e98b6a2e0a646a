// The amount and the colour of light.
#pragma once

#include "drivers/pixels/picture.hpp"
#include "drivers/pixels/srgb.hpp"

namespace subdevsim {

inline constexpr u32 daylight_kelvin = 6500;
inline constexpr u32 least_kelvin = 1000;
inline constexpr u32 most_kelvin = 40'000;

// Factors on linear light.
struct ColorGains {
    double red = 1;
    double green = 1;
    double blue = 1;

    bool operator==(const ColorGains&) const = default;
    ColorGains operator*(double factor) const {
        return {red * factor, green * factor, blue * factor};
    }
    ColorGains operator*(const ColorGains& other) const {
        return {red * other.red, green * other.green, blue * other.blue};
    }
    // The gains that undo these.
    ColorGains inverse() const { return {1 / red, 1 / green, 1 / blue}; }
};

// The light of a black body, against daylight. Green is always 1.
ColorGains color_of_temperature(u32 kelvin);

// Applies gains to the light of an sRGB picture. What gets too bright clips.
PictureRef amplified(const PictureRef& rgb, const ColorGains& gains);

}  // namespace subdevsim
