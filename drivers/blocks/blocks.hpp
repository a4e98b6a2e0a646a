// Processing blocks that any board can use.
#pragma once

#include "drivers/blocks/format_limits.hpp"
#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_debayer(Setting& entity, PadRules rules);
std::unique_ptr<Entity> make_filter(Setting& entity, PadRules rules);
std::unique_ptr<Entity> make_lens(Setting& entity);
std::unique_ptr<Entity> make_processor(Setting& entity, PadRules rules);
std::unique_ptr<Entity> make_router(Setting& entity, PadRules rules);
std::unique_ptr<Entity> make_scaler(Setting& entity, PadRules rules);

}  // namespace subdevsim
