#pragma once

#include <functional>

#include "tools/preload/deadline.hpp"
#include "tools/supervisor/trap.hpp"

namespace subdevsim::supervisor {

// A caller's poll, select or epoll_wait, with all that its signals have to do with it.
class Wait {
public:
    // `signal_mask` is the address of the mask for the time of the wait, or 0.
    Wait(Trap& trap, const preload::Deadline& deadline, u64 signal_mask)
        : trap_(trap), deadline_(deadline), signal_mask_(signal_mask) {}

    // A signalfd tells of the signals of whoever asks. If the caller's descriptor is one, this
    // gives another that is readable while the caller has those signals; otherwise -1.
    int stand_in_for_signals(int number);
    // `attempt(timeout)` returns as poll does.
    long run(const std::function<long(const timespec*)>& attempt);

private:
    struct SignalDescriptor {
        u64 signals;
        UniqueFd stand_in;
    };

    Trap& trap_;
    preload::Deadline deadline_;
    u64 signal_mask_;
    std::vector<SignalDescriptor> signal_descriptors_;
};

// The timeout at an address, which may be 0. Nothing if the kernel is going to refuse it.
std::optional<preload::Deadline> deadline_at(const Trap& trap, u64 address,
                                             long ns_per_fraction = 1);

}  // namespace subdevsim::supervisor
