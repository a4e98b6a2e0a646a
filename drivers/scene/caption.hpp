#pragma once

#include "drivers/pixels/picture.hpp"

namespace subdevsim {

// Writes lines of digits, 'x', ':' and '-' into the top left corner, white on black.
PictureRef captioned(const PictureRef& input, const std::string& lines);

}  // namespace subdevsim
