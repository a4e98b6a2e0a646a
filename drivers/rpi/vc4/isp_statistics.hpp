#pragma once

#include "drivers/pixels/picture.hpp"
#include "drivers/stages/settings.hpp"

namespace subdevsim::vc4 {

// The statistics buffer for a whole Bayer frame.
PictureRef measured(const PictureRef& bayer, const stages::Balance& black_level);

}  // namespace subdevsim::vc4
