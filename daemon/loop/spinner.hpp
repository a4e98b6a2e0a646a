// Waking a thread on another core takes ten times as long as an ioctl does, so both sides of the
// wire look for the next request or answer for a moment before they sleep. Needs nothing but libc.
#pragma once

#include <sched.h>

#include <algorithm>
#include <ctime>

#include "uapi/types.hpp"

namespace subdevsim {

class Spinner {
public:
    static constexpr u64 moment_ns = 100'000;

    static u64 now_ns() {
        timespec now{};
        clock_gettime(CLOCK_MONOTONIC, &now);
        return static_cast<u64>(now.tv_sec) * 1'000'000'000 + static_cast<u64>(now.tv_nsec);
    }

    // Repeats `attempt` until it succeeds or the moment is over, and says which.
    template <class Attempt>
    bool spin(Attempt attempt) {
        if (!is_worth_trying()) return false;
        for (const u64 end = now_ns() + moment_ns; !attempt(); relax())
            if (now_ns() > end) return record(false);
        return record(true);
    }

    bool is_worth_trying() {
        if (pause_ == 0) return paid_last_time_ || has_second_core() || record(false);
        --pause_;
        return false;
    }

    // A failure means that the other side is slow, or waits for our core. Each doubles the pause.
    bool record(bool paid) {
        pause_ = paid ? 0 : next_pause_;
        next_pause_ = paid ? next_pause_ / 2 : std::min(2 * next_pause_ + 1, longest_pause);
        return paid_last_time_ = paid;
    }

private:
    static constexpr u32 longest_pause = 255;

    // Lets a sibling thread have the core, or a hypervisor run the other side's virtual CPU.
    static void relax() {
#if defined(__x86_64__)
        __builtin_ia32_pause();
#elif defined(__aarch64__)
        asm volatile("yield");
#endif
    }

    static bool has_second_core() {
        cpu_set_t cores;
        return sched_getaffinity(0, sizeof cores, &cores) != 0 || CPU_COUNT(&cores) > 1;
    }

    u32 pause_ = 0;  // in waits
    u32 next_pause_ = 0;
    bool paid_last_time_ = false;
};

}  // namespace subdevsim
