#pragma once

#include "drivers/core/controls/control_set.hpp"
#include "drivers/scene/illumination.hpp"
#include "drivers/scene/patterns.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// What a sensor looks at: a pattern, or the user's PNG.
class Scene {
public:
    // Reads the entity's `pattern` or `image`.
    explicit Scene(Setting& entity);
    Scene() = default;

    // It fills the size. A PNG keeps its shape, and loses its edges instead.
    PictureRef view(Size size, u32 frame) const;
    // The light on it, which view() leaves out. All gains are 1 in full daylight.
    ColorGains illumination() const { return color_of_temperature(kelvin_) * (light_ / 100.0); }

private:
    const Pattern* pattern_ = all_patterns().data();
    PictureRef photo_;
    u32 light_ = 100;
    u32 kelvin_ = daylight_kelvin;
};

// What a sensor's test-pattern menu selects; null for the scene itself.
const Pattern* selected_test_pattern(const ControlSet& controls);

}  // namespace subdevsim
