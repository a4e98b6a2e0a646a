#pragma once

#include <array>
#include <optional>
#include <vector>

#include "drivers/pixels/framing.hpp"
#include "drivers/pixels/shading.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// How a lens darkens and tints the picture towards its corners.
class LensFalloff {
public:
    // Reads the entity's `lens_falloff`, which acts only with `lens_shading: true`. A model has the
    // former, and a board says the latter if its ISP can make up for it.
    explicit LensFalloff(Setting& entity);

    bool is_active() const { return percentages_.has_value(); }
    // Takes the light behind the colour filters.
    PictureRef applied(const PictureRef& light, const Framing& framing) const;

private:
    // For each colour, the percentage that is left at even steps from the centre to a corner.
    std::optional<std::array<std::vector<u32>, 3>> percentages_;
};

}  // namespace subdevsim
