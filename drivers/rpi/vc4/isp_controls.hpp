// The ISP takes its parameters as controls of its input node.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/stages/settings.hpp"

namespace subdevsim::vc4 {

void add_isp_controls(Entity& input);

// The black level alone, which is all that comes before the statistics.
stages::Balance decode_black_level(const ControlSet& controls);
stages::Settings decode_settings(const ControlSet& controls);

}  // namespace subdevsim::vc4
