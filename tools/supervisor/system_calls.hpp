// The system calls that may concern our devices. Each has a row, from which the filter is made too.
#pragma once

#include "tools/supervisor/trap.hpp"

namespace subdevsim::supervisor {

struct SystemCall {
    // The call is trapped only if these bits of an argument have this value.
    struct Condition {
        unsigned argument;
        u64 mask;
        u64 value;
    };

    long number;
    Verdict (*handle)(Trap& trap);
    std::optional<Condition> only_if{};
};

std::span<const SystemCall> path_calls();
std::span<const SystemCall> file_calls();
std::span<const SystemCall> socket_calls();
std::span<const SystemCall> poll_calls();
std::span<const SystemCall> epoll_calls();

std::vector<SystemCall> all_system_calls();

// The daemon has to see the machine as it is, and cannot answer its own calls.
bool comes_from_daemon(const Trap& trap);

}  // namespace subdevsim::supervisor
