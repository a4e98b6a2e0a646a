#pragma once

#include "drivers/sensors/sensor_core.hpp"

namespace subdevsim {

// The exposure, gain and white balance that some chips work out themselves. They meter the light
// on the scene, not its pixels.
class AutomaticModes {
public:
    // Adds the three switches, as the entity's `automatic_modes` says.
    AutomaticModes(Setting& setting, RawSensorCore& core, ControlSet& controls);

    // Comes once the entity has all its controls.
    void form_clusters();
    // What the chip sets for the frame that begins.
    RawSensorCore::Shot next_shot();
    ColorGains white_balance() const;

private:
    void join_cluster(u32 id, u32 master_id, s64 manual_value, u32 flags);
    bool is_on(u32 id) const { return controls_.value_or(id, 0) != 0; }

    RawSensorCore& core_;
    ControlSet& controls_;
    bool has_clusters_;
};

}  // namespace subdevsim
