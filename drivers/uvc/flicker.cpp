#include "drivers/uvc/flicker.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace subdevsim::uvc {
namespace {

// How far the lamp's light swings about its mean.
constexpr double flicker_depth = 0.4;

// In 1024ths, since a recipe's arguments cannot be floating point. Angles are parts of a turn.
struct Bands {
    s32 depth;
    s32 angle_at_top;
    s32 angle_down_the_frame;
};
constexpr double bands_unit = 1024;

Image draw_bands(const Image& in, const Bands& bands) {
    Image out({}, in.size());
    const size_t row_bytes = size_t{in.size().width} * 4;
    for (u32 y = 0; y < in.size().height; ++y) {
        const double angle =
            bands.angle_at_top + bands.angle_down_the_frame * (y + 0.5) / in.size().height;
        const double light =
            1 + bands.depth / bands_unit * std::cos(2 * std::numbers::pi * angle / bands_unit);
        // Levels are nearly a power of the light, so one factor serves for all of them.
        const auto factor = static_cast<u32>(std::lround(256 * std::pow(light, 1 / 2.2)));
        const u8* __restrict from = in.row<u8>(y);
        u8* __restrict to = out.row<u8>(y);
        for (size_t i = 0; i < row_bytes; ++i)
            to[i] = static_cast<u8>(std::min((from[i] * factor + 128) >> 8, 255U));
        for (u32& pixel : std::span(out.row<u32>(y), in.size().width)) pixel |= 0xff000000;
    }
    return out;
}

}  // namespace

PictureRef banded(const PictureRef& rgb, u32 mains_hz, const Shutter& shutter) {
    // A lamp is bright twice in each cycle of the mains.
    const double flicker_hz = 2.0 * mains_hz;
    const double half_angle = std::numbers::pi * flicker_hz * shutter.exposure;
    if (half_angle <= 0) return rgb;
    const auto fixed = [](double value) {
        return static_cast<s32>(std::lround(value * bands_unit));
    };
    const Bands bands{fixed(flicker_depth * std::sin(half_angle) / half_angle),
                      fixed(std::fmod(flicker_hz * (shutter.start + shutter.exposure / 2), 1)),
                      fixed(flicker_hz * shutter.readout)};
    if (bands.depth == 0) return rgb;
    const auto draw = [](const Image& in, const Bands& with) { return draw_bands(in, with); };
    return Picture::derive({}, rgb->size(), draw, rgb, bands);
}

}  // namespace subdevsim::uvc
