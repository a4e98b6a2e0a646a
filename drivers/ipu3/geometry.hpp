#pragma once

#include <string>

#include "drivers/pixels/picture.hpp"

namespace subdevsim::ipu3 {

// The sizes of a frame on its way through the ImgU. Every crop is taken from the middle.
struct Geometry {
    Size feeder;      // what the input feeder crops to
    Size downscaled;  // after the Bayer down-scaler (BDS)
    Size corrected;   // after the geometric distortion correction (GDC)

    // Rounded as the driver does. What has not been set comes from the input or the main output.
    Geometry completed(Size input, Size output) const;
    // Why the firmware cannot be started with these completed sizes; empty if it can.
    std::string obstacle(Size output) const;
    // The Bayer picture that statistics are taken from.
    PictureRef downscale(const PictureRef& input) const;
};

// The nearest size that the main output, or the GDC before it, can have.
Size nearest_output_size(Size wanted);
// The middle of a picture, or as much of it as there is.
PictureRef middle_of(const PictureRef& picture, Size size);
// Scales without distortion, and cuts off what is left over.
PictureRef scaled_to_fill(const PictureRef& picture, Size size);

}  // namespace subdevsim::ipu3
