#pragma once

#include "drivers/pixels/picture.hpp"

namespace subdevsim {

// Each colour is the mean of its samples in a square window of this size, which is odd.
PictureRef demosaiced_by_mean(const PictureRef& bayer, u32 window);

}  // namespace subdevsim
