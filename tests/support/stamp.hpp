// Reads a frame's stamp by docs/scenes.md, with none of the product's code.
#pragma once

#include "tests/support/test.hpp"

namespace subdevsim::test {

// The brightness of a pixel, on any scale.
using Brightness = std::function<double(int x, int y)>;

// Nothing unless the guard blocks and the check are right.
std::optional<u32> read_stamp(int width, int height, const Brightness& brightness);
// The stamps of a series of 8-bit grey frames, with -1 for a frame that has none.
std::vector<s64> stamps_of_grey_frames(const std::string& frames, int width, int height);

}  // namespace subdevsim::test
