#pragma once

#include "drivers/pixels/image.hpp"

namespace subdevsim {

// RGB is interpolated. Bayer and data keep their samples, and lose or repeat some.
Image resampled(const Image& in, Size size);
// Takes RGB. The same, until a reduction is so large that interpolating would skip pixels. Each
// pixel is then the mean of the area that it covers.
Image resampled_without_aliasing(const Image& in, Size size);

}  // namespace subdevsim
