// A camera whose video node is all that its driver shows, as a webcam's.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_generic_camera(Setting& entity);

}  // namespace subdevsim
