// The read-only controls by which an HDMI bridge tells of its source.
#pragma once

#include "drivers/core/controls/control_set.hpp"

namespace subdevsim {

// A board that lists controls knows whether its chip has the tc358743's for audio, so those are
// added only to an empty set.
void add_status_controls(ControlSet& controls);
void update_status_controls(ControlSet& controls, bool has_power, bool has_audio);

}  // namespace subdevsim
