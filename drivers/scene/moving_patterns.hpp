// Patterns that differ in each frame. They draw only the output's pixels.
#pragma once

#include "drivers/core/media/frame_origin.hpp"
#include "drivers/pixels/framing.hpp"
#include "drivers/pixels/picture.hpp"

namespace subdevsim {

PictureRef draw_ball(const Framing& framing, const FrameOrigin& origin);
PictureRef draw_noise(const Framing& framing, const FrameOrigin& origin);

}  // namespace subdevsim
