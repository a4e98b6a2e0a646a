// Between our value types and V4L2's structures.
#pragma once

#include <linux/videodev2.h>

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

}  // namespace subdevsim
