#pragma once

#include <array>
#include <optional>
#include <vector>

#include "drivers/scene/illumination.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// How a raw sensor's colour filters answer to light.
class ColorResponse {
public:
    // Reads the entity's `color_response`. Without one, the sensor is neutral in daylight.
    explicit ColorResponse(Setting& entity);

    // What grey gives in a light of this temperature. Green is always 1.
    ColorGains grey(u32 kelvin) const;
    // The light that passes each pixel's filter, in 16 bits, before grey()'s gains.
    PictureRef filtered(const PictureRef& rgb, uapi::BayerOrder order) const;

private:
    struct Point {
        u32 kelvin;
        ColorGains grey;
    };
    // For each filter, the shares of red, green and blue light in 65536ths.
    using Mixing = std::array<std::array<s32, 3>, 3>;

    void read_curve(Setting& list);
    void read_mixing(const Setting& rows);

    std::vector<Point> curve_{{daylight_kelvin, {}}};
    std::optional<Mixing> mixing_;
};

}  // namespace subdevsim
