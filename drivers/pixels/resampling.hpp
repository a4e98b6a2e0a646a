#pragma once

#include "drivers/pixels/image.hpp"

namespace subdevsim {

// RGB is interpolated. Bayer and data keep their samples, and lose or repeat some.
Image resampled(const Image& in, Size size);

}  // namespace subdevsim
