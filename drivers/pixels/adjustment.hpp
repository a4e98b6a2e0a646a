// A sensor's brightness, contrast, saturation and hue.
#pragma once

#include "drivers/pixels/picture.hpp"

namespace subdevsim {

struct ColorAdjustment {
    s32 brightness = 0;    // added, in 8-bit levels
    s32 contrast = 128;    // a factor, in 128ths
    s32 saturation = 128;  // a factor, in 128ths
    s32 hue = 0;           // 128 is half a turn

    bool operator==(const ColorAdjustment&) const = default;
};

// Equal to adjusting the RGB picture and then converting it, but for Bayer a third of the work.
PictureRef adjusted(const PictureRef& rgb, const ColorAdjustment& adjustment,
                    Encoding encoding = {});

}  // namespace subdevsim
