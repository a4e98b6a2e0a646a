// The `initial_*` keys, with which any entity starts as if a program had set it up.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// Only marks the keys as known, as they cannot be read before the graph stands.
void take_initial_keys(Setting& entity);
void apply_initial_keys(Setting& setting, Entity& entity);

}  // namespace subdevsim
