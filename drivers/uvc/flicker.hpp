// What a rolling shutter makes of a lamp that flickers with the mains.
#pragma once

#include "drivers/pixels/picture.hpp"

namespace subdevsim::uvc {

// All in seconds.
struct Shutter {
    double start;     // of the first row, since the stream began
    double exposure;  // of each row
    double readout;   // from the first row to the last
};

// Takes RGB. There are no bands if the exposure is a whole number of flickers.
PictureRef banded(const PictureRef& rgb, u32 mains_hz, const Shutter& shutter);

}  // namespace subdevsim::uvc
