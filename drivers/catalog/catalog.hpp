// Every kind of hardware that a board can name.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// Picks the driver by the entity's `type`.
std::unique_ptr<Entity> make_entity(Setting& entity);

}  // namespace subdevsim
