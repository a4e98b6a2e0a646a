// Video nodes: the DMA engines between a pad and memory.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_capture(Setting& entity);
std::unique_ptr<Entity> make_output(Setting& entity);

}  // namespace subdevsim
