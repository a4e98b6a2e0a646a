#pragma once

#include "drivers/core/controls/control_set.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// Adds the controls that an entity lists under `controls`.
void read_controls(Setting& entity, ControlSet& controls);

// Reads `min`, `max`, `step` and `default`, which must lie between `lowest` and `highest`.
ControlRange read_control_range(Setting& control, s64 lowest, s64 highest);

}  // namespace subdevsim
