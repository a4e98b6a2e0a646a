#pragma once

#include "drivers/pixels/picture.hpp"

namespace subdevsim {

// Draws a frame's number along the bottom, as digits and as the blocks of docs/scenes.md.
PictureRef with_stamp(const PictureRef& input, u32 frame);

}  // namespace subdevsim
