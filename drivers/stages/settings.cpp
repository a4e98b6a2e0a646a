#include "drivers/stages/settings.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace subdevsim::stages {
namespace {

// A hardware's fraction may have a denominator of 0.
s32 to_fixed_point(double value, double least, double most, double one) {
    return std::isnan(value) ? 0
                             : static_cast<s32>(std::lround(std::clamp(value, least, most) * one));
}

}  // namespace

void Balance::set_gains(double red, double green, double blue) {
    const auto gain = [](double factor) {
        return static_cast<u32>(to_fixed_point(factor, 0, 256, one));
    };
    gains = {gain(red), gain(green), gain(blue)};
}

void ColorMatrix::set_weight(size_t row, size_t column, double weight) {
    weights.at(row).at(column) = to_fixed_point(weight, -128, 128, one);
}

void ColorMatrix::set_offset(size_t row, s64 level) {
    offsets.at(row) = static_cast<s32>(std::clamp<s64>(level, -s64{white_level}, white_level));
}

ToneCurve ToneCurve::linear() {
    static const ToneCurve curve = of([](double light) { return light; });
    return curve;
}

ToneCurve ToneCurve::of(const std::function<double(double)>& function) {
    ToneCurve curve{};
    const auto last = static_cast<double>(curve.table.size() - 1);
    for (size_t i = 0; i < curve.table.size(); ++i)
        curve.table[i] =
            static_cast<u8>(to_fixed_point(function(static_cast<double>(i) / last), 0, 1, 255));
    return curve;
}

ToneCurve ToneCurve::through(std::span<const Point> points) {
    std::vector<Point> rising;
    for (const Point& point : points)
        if (rising.empty() || point.in > rising.back().in) rising.push_back(point);
    if (rising.empty()) return linear();

    size_t next = 0;
    return of([&](double light) {
        const double level = light * white_level;
        while (next < rising.size() && rising[next].in < level) ++next;
        const Point& left = rising[next == 0 ? 0 : next - 1];
        const Point& right = rising[std::min(next, rising.size() - 1)];
        const double share = left.in == right.in ? 0 : (level - left.in) / (right.in - left.in);
        return (left.out * (1 - share) + right.out * share) / white_level;
    });
}

}  // namespace subdevsim::stages
