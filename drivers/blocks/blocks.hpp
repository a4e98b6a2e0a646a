// Processing blocks that any board can use.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_debayer(Setting& entity);
std::unique_ptr<Entity> make_filter(Setting& entity);
std::unique_ptr<Entity> make_lens(Setting& entity);
std::unique_ptr<Entity> make_processor(Setting& entity);
std::unique_ptr<Entity> make_router(Setting& entity);
std::unique_ptr<Entity> make_scaler(Setting& entity);

}  // namespace subdevsim
