#pragma once

#include <compare>
#include <span>
#include <string>

#include "uapi/types.hpp"

namespace subdevsim {

struct Size {
    u32 width = 0;
    u32 height = 0;

    bool operator==(const Size&) const = default;
    size_t area() const { return size_t{width} * height; }
    Size shrunk_by(u32 columns, u32 rows) const { return {width - columns, height - rows}; }
    Size bounded_to(Size limit) const;
    Size expanded_to(Size least) const;
};

struct Rect {
    s32 left = 0;
    s32 top = 0;
    Size size;

    static Rect of(Size size) { return {0, 0, size}; }

    bool operator==(const Rect&) const = default;
    s64 right() const { return s64{left} + size.width; }
    s64 bottom() const { return s64{top} + size.height; }
    Rect with_size(Size other) const { return {left, top, other}; }
    // Shrinks to fit, then moves as little as it can, to a multiple of `step` from the corner.
    Rect clamped_to(const Rect& bounds, u32 step = 1) const;
    // Grown to whole cells, and cut to a frame of size `bounds`. It must reach into the frame.
    Rect on_grid(Size cell, Size bounds) const;
};

Rect overlap(const Rect& a, const Rect& b);

enum class Rounding { nearest, down, up };

struct SizeRange {
    Size min;
    Size max;
    u32 step = 1;  // sizes are multiples of it, as are min and max

    static SizeRange only(Size size) { return {size, size}; }
    Size fit(Size wanted, Rounding rounding) const;
    bool contains(Size size) const { return fit(size, Rounding::down) == size; }
    // The part of the range that fits into `limit`.
    SizeRange within(Size limit) const;
};

struct Fraction {
    u32 numerator = 0;
    u32 denominator = 0;

    bool operator==(const Fraction&) const = default;
    bool valid() const { return numerator != 0 && denominator != 0; }
    double value() const { return static_cast<double>(numerator) / denominator; }
};

// The choice that is closest to an interval; the first if that is not valid.
Fraction nearest_interval(std::span<const Fraction> choices, Fraction wanted);

// As media-ctl writes them.
std::string to_string(Size size);
std::string to_string(const Rect& rect);
std::string to_string(Fraction fraction);

}  // namespace subdevsim
