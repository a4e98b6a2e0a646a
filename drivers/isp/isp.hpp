// The ISP of the `isp` board.
#pragma once

#include "drivers/blocks/format_limits.hpp"
#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_isp(Setting& entity, PadRules rules);

}  // namespace subdevsim
