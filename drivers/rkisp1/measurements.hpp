#pragma once

#include "drivers/pixels/picture.hpp"
#include "drivers/rkisp1/registers.hpp"

namespace subdevsim::rkisp1 {

// The statistics buffer for a Bayer frame. The windows lie on that frame.
PictureRef measured(const PictureRef& bayer, const Registers& registers);

}  // namespace subdevsim::rkisp1
