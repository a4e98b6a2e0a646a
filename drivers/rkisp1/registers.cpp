#include "drivers/rkisp1/registers.hpp"

#include <algorithm>

namespace subdevsim::rkisp1 {
namespace {

// The value of a register that has this many bits, the highest of them a sign.
s32 signed_bits(u32 value, u32 bits) {
    return static_cast<s32>(value << (32 - bits)) >> (32 - bits);
}

std::array<u32, 3> black_levels(const hardware::BlackLevel& fixed) {
    const auto level = [](std::int16_t value) {
        return 16 * static_cast<u32>(std::max(signed_bits(static_cast<u16>(value), 13), 0));
    };
    return {level(fixed.red), (level(fixed.green_by_red) + level(fixed.green_by_blue)) / 2,
            level(fixed.blue)};
}

stages::ToneCurve highest_bits() {
    stages::ToneCurve curve{};
    for (size_t level = 0; level < curve.table.size(); ++level)
        curve.table[level] = static_cast<u8>(level >> 4);
    return curve;
}

stages::ToneCurve gamma_curve(const hardware::OutputGamma& gamma) {
    // The inputs of the points, in 64ths of the range, unless they are equally far apart.
    constexpr u32 logarithmic[hardware::gamma_points] = {0,  1,  2,  3,  4,  6,  8,  10, 12,
                                                         16, 20, 24, 32, 40, 48, 56, 64};
    std::array<stages::ToneCurve::Point, hardware::gamma_points> points{};
    for (u32 i = 0; i < points.size(); ++i)
        points[i] = {(gamma.is_equidistant & 1 ? 4 * i : logarithmic[i]) * stages::white_level / 64,
                     (gamma.levels[i] & 0x3ffU) * stages::white_level / 0x3ff};
    return stages::ToneCurve::through(points);
}

}  // namespace

Registers::Registers() {
    std::ranges::fill(histogram.weights, 1);
}

stages::Settings Registers::settings() const {
    stages::Settings settings;
    // Measuring the black level needs a sensor's covered pixels, which no frame has.
    if (subtracts_black_level && !black_level.is_measured)
        settings.balance.black_level = black_levels(black_level);
    const auto gain = [](u16 value) { return (value & 0x3ff) / 256.0; };
    if (applies_gains)
        settings.balance.set_gains(gain(gains.red),
                                   (gain(gains.green_by_red) + gain(gains.green_by_blue)) / 2,
                                   gain(gains.blue));
    for (size_t row = 0; row < 3; ++row) {
        for (size_t column = 0; column < 3; ++column)
            settings.matrix.set_weight(row, column,
                                       signed_bits(cross_talk.weights[row][column], 11) / 128.0);
        settings.matrix.set_offset(row, s64{16} * signed_bits(cross_talk.offsets[row], 12));
    }
    settings.curve = applies_gamma ? gamma_curve(gamma) : highest_bits();
    return settings;
}

}  // namespace subdevsim::rkisp1
