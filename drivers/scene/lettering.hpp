// White on black, in RGB and Bayer images.
#pragma once

#include <string_view>

#include "drivers/pixels/image.hpp"

namespace subdevsim {

// A letter's cell, in dots.
inline constexpr Size letter_dots{4, 8};

// What lies outside the image is left out.
void fill_block(const Image& image, const Rect& block, bool white);
// Writes digits, 'x', ':' and '-', with dots of `dot` pixels a side.
void write_text(const Image& image, u32 left, u32 top, u32 dot, std::string_view text);

}  // namespace subdevsim
