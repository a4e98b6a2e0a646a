#pragma once

#include "drivers/core/controls/control_set.hpp"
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

private:
    const Pattern* pattern_ = all_patterns().data();
    PictureRef photo_;
};

// What a sensor's test-pattern menu selects; null for the scene itself.
const Pattern* selected_test_pattern(const ControlSet& controls);

}  // namespace subdevsim
