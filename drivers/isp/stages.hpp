// The ISP's steps. `params` holds the bytes of a subdevsim_isp_params, whatever a client put there.
#pragma once

#include "drivers/pixels/picture.hpp"

namespace subdevsim::isp {

// Applies the black level and the gains, and gives 16-bit Bayer.
PictureRef balanced(const PictureRef& bayer, const PictureRef& params, u16 default_black_level);
// Demosaics, and applies the matrix and the gamma.
PictureRef developed(const PictureRef& balanced, const PictureRef& params);
// The bytes of a subdevsim_isp_stats.
PictureRef measured(const PictureRef& balanced);

}  // namespace subdevsim::isp
