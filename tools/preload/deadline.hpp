#pragma once

#include <algorithm>
#include <ctime>

#include "uapi/types.hpp"

namespace subdevsim::preload {

// The end of a wait that may take several sleeps.
class Deadline {
public:
    // Null waits for ever.
    explicit Deadline(const timespec* timeout)
        : end_(timeout && timeout->tv_sec < century ? now() + nanoseconds(*timeout) : never) {}

    static bool is_valid(const timespec* timeout) {
        return !timeout ||
               (timeout->tv_sec >= 0 && timeout->tv_nsec >= 0 && timeout->tv_nsec < second);
    }

    static Deadline in_ms(int timeout) {
        const timespec time{timeout / 1000, timeout % 1000 * 1'000'000L};
        return Deadline(timeout < 0 ? nullptr : &time);
    }

    // Fills `time` and returns its address, or null if there is no end.
    const timespec* left(timespec& time) const {
        if (end_ == never) return nullptr;
        const s64 rest = std::max<s64>(end_ - now(), 0);
        time = {rest / second, rest % second};
        return &time;
    }

    int left_ms() const {
        timespec time{};
        if (!left(time)) return -1;
        return static_cast<int>(
            std::min<s64>((nanoseconds(time) + 999'999) / 1'000'000, INT32_MAX));
    }

private:
    static constexpr s64 second = 1'000'000'000;
    static constexpr s64 century = s64{100} * 365 * 24 * 3600;
    static constexpr s64 never = INT64_MAX;

    static s64 nanoseconds(const timespec& time) { return time.tv_sec * second + time.tv_nsec; }
    static s64 now() {
        timespec time{};
        clock_gettime(CLOCK_MONOTONIC, &time);
        return nanoseconds(time);
    }

    s64 end_;
};

}  // namespace subdevsim::preload
