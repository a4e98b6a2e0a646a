#pragma once

#include "drivers/ipu3/parameters.hpp"
#include "drivers/pixels/picture.hpp"

namespace subdevsim::ipu3 {

// The bytes of a statistics buffer. Cells are measured after the black level, and before the gains.
PictureRef measured(const PictureRef& bayer, const Tuning& tuning);

}  // namespace subdevsim::ipu3
