#include "drivers/base/geometry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace subdevsim {
namespace {

u32 fit_length(u32 wanted, u32 min, u32 max, u32 step, Rounding rounding) {
    const u64 bias = rounding == Rounding::up        ? step - 1
                     : rounding == Rounding::nearest ? (step - 1) / 2
                                                     : 0;
    return static_cast<u32>(std::clamp<u64>((wanted + bias) / step * step, min, max));
}

s32 fit_position(s32 wanted, s32 origin, u32 slack, u32 step) {
    const s64 offset = std::clamp<s64>(s64{wanted} - origin, 0, slack);
    return static_cast<s32>(origin + offset / step * step);
}

}  // namespace

Size Size::bounded_to(Size limit) const {
    return {std::min(width, limit.width), std::min(height, limit.height)};
}

Size Size::expanded_to(Size least) const {
    return {std::max(width, least.width), std::max(height, least.height)};
}

Rect Rect::clamped_to(const Rect& bounds, u32 step) const {
    const Size fitted = size.bounded_to(bounds.size);
    return {fit_position(left, bounds.left, bounds.size.width - fitted.width, step),
            fit_position(top, bounds.top, bounds.size.height - fitted.height, step), fitted};
}

Rect Rect::on_grid(Size cell, Size bounds) const {
    const auto start = [](s32 at, s64 step) { return std::max(at, 0) / step * step; };
    const auto end = [](s64 at, s64 step, s64 most) {
        return std::min((at + step - 1) / step * step, most);
    };
    const s64 x = start(left, cell.width);
    const s64 y = start(top, cell.height);
    return {static_cast<s32>(x),
            static_cast<s32>(y),
            {static_cast<u32>(end(right(), cell.width, bounds.width) - x),
             static_cast<u32>(end(bottom(), cell.height, bounds.height) - y)}};
}

Rect overlap(const Rect& a, const Rect& b) {
    const s32 left = std::max(a.left, b.left);
    const s32 top = std::max(a.top, b.top);
    return {left,
            top,
            {static_cast<u32>(std::max<s64>(std::min(a.right(), b.right()) - left, 0)),
             static_cast<u32>(std::max<s64>(std::min(a.bottom(), b.bottom()) - top, 0))}};
}

Size SizeRange::fit(Size wanted, Rounding rounding) const {
    return {fit_length(wanted.width, min.width, max.width, step, rounding),
            fit_length(wanted.height, min.height, max.height, step, rounding)};
}

SizeRange SizeRange::within(Size limit) const {
    const Size largest = fit(limit, Rounding::down).bounded_to(limit);
    return {min.bounded_to(largest), largest, step};
}

Fraction nearest_interval(std::span<const Fraction> choices, Fraction wanted) {
    if (!wanted.valid()) return choices.front();
    return std::ranges::min(
        choices, {}, [&](Fraction choice) { return std::abs(choice.value() - wanted.value()); });
}

std::string to_string(Size size) {
    return fmt::format("{}x{}", size.width, size.height);
}

std::string to_string(const Rect& rect) {
    return fmt::format("({},{})/{}", rect.left, rect.top, to_string(rect.size));
}

std::string to_string(Fraction fraction) {
    return fmt::format("{}/{}", fraction.numerator, fraction.denominator);
}

}  // namespace subdevsim
