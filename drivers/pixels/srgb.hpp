// sRGB's curve, between levels of 8 bits and amounts of light from 0 to 1.
#pragma once

#include <algorithm>
#include <cmath>

#include "uapi/types.hpp"

namespace subdevsim {

inline double light_of_level(u32 level) {
    const double value = level / 255.0;
    return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

inline u32 level_of_light(double light) {
    const double value =
        light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
    return static_cast<u32>(std::lround(std::min(value, 1.0) * 255));
}

}  // namespace subdevsim
