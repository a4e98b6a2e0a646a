// What an ISP does to a frame. Each family decodes its hardware's parameters into these values.
// They are whole numbers, so that they can be the arguments of a picture's recipe.
#pragma once

#include <array>
#include <functional>
#include <span>

#include "uapi/types.hpp"

namespace subdevsim::stages {

// Levels have 16 bits, whatever the depth of the input.
inline constexpr u32 white_level = 0xffff;

// Black level and gains. Colours are in the order red, green, blue.
struct Balance {
    static constexpr u32 one = 1 << 16;

    std::array<u32, 3> black_level{};
    std::array<u32, 3> gains{one, one, one};

    bool operator==(const Balance&) const = default;
    // Any value is safe: a gain is kept between 0 and 256.
    void set_gains(double red, double green, double blue);
};

// A row for each output colour.
struct ColorMatrix {
    static constexpr s32 one = 1 << 10;

    std::array<std::array<s32, 3>, 3> weights{{{one, 0, 0}, {0, one, 0}, {0, 0, one}}};
    std::array<s32, 3> offsets{};  // in levels

    bool operator==(const ColorMatrix&) const = default;
    // Any value is safe: a weight is kept between -128 and 128, and an offset within the range.
    void set_weight(size_t row, size_t column, double weight);
    void set_offset(size_t row, s64 level);
};

// From linear light of 12 bits to an output level of 8.
struct ToneCurve {
    struct Point {
        u32 in;
        u32 out;
    };

    std::array<u8, 4096> table;

    static ToneCurve linear();
    // The function maps 0..1 to 0..1.
    static ToneCurve of(const std::function<double(double)>& function);
    // Joins points, given in levels, by straight lines. One that does not lie to the right of the
    // one before is left out.
    static ToneCurve through(std::span<const Point> points);

    u8 at_level(u16 level) const { return table[level >> 4]; }
};

struct Settings {
    Balance balance;
    ColorMatrix matrix;
    ToneCurve curve = ToneCurve::linear();
};

}  // namespace subdevsim::stages
