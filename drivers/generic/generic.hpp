// A sub-device that is known only by its pads and their state.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_generic(Setting& entity);

}  // namespace subdevsim
