// Steps that work on any picture. Each returns its input where it would change nothing.
#pragma once

#include <vector>

#include "drivers/pixels/format.hpp"
#include "drivers/pixels/picture.hpp"

namespace subdevsim {

PictureRef blank(Encoding encoding, Size size);
PictureRef cropped(const PictureRef& input, const Rect& part);
PictureRef scaled(const PictureRef& input, Size size);
// Draws `layer` over `canvas` with its corner at `place`, as far as it fits.
PictureRef composed(const PictureRef& canvas, const PictureRef& layer, const Rect& place);
// Mosaics or demosaics as needed.
PictureRef converted(const PictureRef& input, Encoding encoding);
// Whatever it takes to give this format; no input gives black.
PictureRef conformed(const PictureRef& input, const Format& format);

// Takes RGB.
PictureRef flipped(const PictureRef& input, bool horizontally, bool vertically);

}  // namespace subdevsim
