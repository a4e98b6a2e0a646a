// A USB camera, with the habits of the kernel's uvcvideo.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim::uvc {

std::unique_ptr<Entity> make_capture(Setting& entity);
std::unique_ptr<Entity> make_camera(Setting& entity);

}  // namespace subdevsim::uvc
