// The ISP of the `isp` board.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_isp(Setting& entity);

}  // namespace subdevsim
