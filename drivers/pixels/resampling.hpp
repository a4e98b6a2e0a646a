#pragma once

#include "drivers/pixels/rows.hpp"

namespace subdevsim {

// RGB is interpolated. Bayer and data keep their samples, and lose or repeat some.
Rows resampled(Rows in, Size size);
// Takes RGB. The same, until a reduction is so large that interpolating would skip pixels. Each
// pixel is then the mean of the area that it covers.
Rows resampled_without_aliasing(Rows in, Size size);

}  // namespace subdevsim
