// What the back end's configuration does to a frame.
#pragma once

#include "drivers/rpi/pisp/raw.hpp"

namespace subdevsim::pisp {

// The driver runs no tile of a job that has too many.
std::span<const BackEndConfig::Tile> tiles_of(const BackEndConfig& config);
// From the input's samples to RGB.
PictureRef developed(const PictureRef& raw, const BackEndConfig& config);
// Crops, scales and flips RGB for an output of a usable size. Null if no tile feeds that.
PictureRef framed(const PictureRef& rgb, const BackEndConfig& config, u32 output);

}  // namespace subdevsim::pisp
