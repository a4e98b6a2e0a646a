#pragma once

#include <algorithm>
#include <ctime>

#include "drivers/base/geometry.hpp"
#include "uapi/types.hpp"

namespace subdevsim {

inline constexpr u64 ns_per_second = 1'000'000'000;

inline u64 monotonic_ns() {
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return static_cast<u64>(now.tv_sec) * ns_per_second + static_cast<u64>(now.tv_nsec);
}

inline timespec to_timespec(u64 ns) {
    return {static_cast<time_t>(ns / ns_per_second), static_cast<long>(ns % ns_per_second)};
}

// Kept between a microsecond and an hour.
inline u64 period_ns(Fraction interval) {
    return std::clamp<u64>(ns_per_second * interval.numerator / interval.denominator, 1000,
                           3600 * ns_per_second);
}

}  // namespace subdevsim
