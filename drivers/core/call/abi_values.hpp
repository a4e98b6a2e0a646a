// Between our value types and V4L2's structures.
#pragma once

#include <linux/videodev2.h>

#include <string>
#include <utility>

#include "drivers/base/geometry.hpp"

namespace subdevsim {

inline Rect from_v4l2(const v4l2_rect& rect) {
    return {rect.left, rect.top, {rect.width, rect.height}};
}

inline v4l2_rect to_v4l2(const Rect& rect) {
    return {rect.left, rect.top, rect.size.width, rect.size.height};
}

inline Fraction from_v4l2(const v4l2_fract& fraction) {
    return {fraction.numerator, fraction.denominator};
}

inline v4l2_fract to_v4l2(Fraction fraction) {
    return {fraction.numerator, fraction.denominator};
}

inline std::string selection_target_name(u32 target) {
    constexpr std::pair<u32, const char*> names[] = {
        {V4L2_SEL_TGT_CROP, "CROP"},
        {V4L2_SEL_TGT_CROP_DEFAULT, "CROP_DEFAULT"},
        {V4L2_SEL_TGT_CROP_BOUNDS, "CROP_BOUNDS"},
        {V4L2_SEL_TGT_NATIVE_SIZE, "NATIVE_SIZE"},
        {V4L2_SEL_TGT_COMPOSE, "COMPOSE"},
        {V4L2_SEL_TGT_COMPOSE_BOUNDS, "COMPOSE_BOUNDS"}};
    for (const auto& [value, name] : names)
        if (value == target) return name;
    return std::to_string(target);
}

}  // namespace subdevsim
