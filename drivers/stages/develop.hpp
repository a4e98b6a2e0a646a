// The steps from Bayer to colour that all ISPs share. Cropping and scaling are in transforms.hpp.
#pragma once

#include "drivers/pixels/picture.hpp"
#include "drivers/stages/settings.hpp"

namespace subdevsim::stages {

// Subtracts the black level and applies the gains. It gives Bayer of 16 bits.
PictureRef balanced(const PictureRef& bayer, const Balance& balance);
// Demosaics Bayer of 16 bits, and applies the matrix and the curve.
PictureRef colored(const PictureRef& balanced, const ColorMatrix& matrix, const ToneCurve& curve);

inline PictureRef developed(const PictureRef& bayer, const Settings& settings) {
    return colored(balanced(bayer, settings.balance), settings.matrix, settings.curve);
}

}  // namespace subdevsim::stages
