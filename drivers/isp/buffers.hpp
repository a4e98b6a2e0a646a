// The `isp` entity's parameter and statistics buffers.
#pragma once

#include "drivers/pixels/picture.hpp"
#include "drivers/stages/settings.hpp"

namespace subdevsim::isp {

// `bytes` is a subdevsim_isp_params, whatever a client put there. `depth` is that of the frames.
stages::Settings decode_params(const Image& bytes, u16 default_black_level, u32 depth);
// The bytes of a subdevsim_isp_stats.
PictureRef measured(const PictureRef& balanced);

}  // namespace subdevsim::isp
