#pragma once

#include "drivers/scene/footage/reel.hpp"

namespace subdevsim {

// A video that the `ffmpeg` in PATH decodes.
Reel ffmpeg_reel(const std::shared_ptr<const FootageFile>& file);

}  // namespace subdevsim
