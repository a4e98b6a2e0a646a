#pragma once

#include "drivers/rpi/pisp/raw.hpp"

namespace subdevsim::pisp {

// The front end's statistics of a frame of 16 bits, whose black level has been aligned.
PictureRef measured(const PictureRef& aligned, const FrontEndConfig& config);

}  // namespace subdevsim::pisp
