#pragma once

#include <vector>

#include "drivers/pixels/pixel_format.hpp"

namespace subdevsim {

// The image formats of a video node whose board lists none. The list does not grow with the table
// of pixel formats, since a board has to behave alike in every release.
const std::vector<const PixelFormat*>& default_formats(bool output);

}  // namespace subdevsim
