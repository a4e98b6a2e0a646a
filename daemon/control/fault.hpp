#pragma once

#include <optional>
#include <random>
#include <string>

#include "daemon/machine/machine.hpp"
#include "drivers/core/call/test_rig.hpp"

namespace subdevsim {

// One thing that is to go wrong, and how often it has.
struct Fault {
    u32 id = 0;
    std::string spec;

    std::optional<std::string> board{};
    std::optional<std::string> entity{};
    std::optional<u32> request{};  // 0 is read()

    int error = 0;
    u64 delay_ns = 0;
    FrameFault frame = FrameFault::none;

    u64 after = 0;
    std::optional<u64> times{};
    double chance = 1;
    std::mt19937_64 dice{};

    u64 seen = 0;
    u64 fired = 0;

    // Throws, with the cause, unless the spec is well formed and names real things.
    static Fault parse(const std::string& spec, const Machine& machine);
    // Counts one matching call or frame, and says whether it is hit.
    bool fires();
};

}  // namespace subdevsim
