// Image sensors.
#pragma once

#include "drivers/blocks/format_limits.hpp"
#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_common_raw_sensor(Setting& entity);
std::unique_ptr<Entity> make_hdr_sensor(Setting& entity);
std::unique_ptr<Entity> make_mode_sensor(Setting& entity);
std::unique_ptr<Entity> make_sensor(Setting& entity, PadRules rules);

}  // namespace subdevsim
