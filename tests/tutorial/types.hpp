#pragma once

#include "drivers/catalog/catalog.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_negative(Setting& entity);
std::unique_ptr<Entity> make_burst_dma(Setting& entity);

}  // namespace subdevsim
