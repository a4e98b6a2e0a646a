// Process-wide settings that a daemon needs.
#pragma once

#include <sys/resource.h>
#include <sys/signalfd.h>

#include <csignal>
#include <initializer_list>

#include "daemon/loop/event_loop.hpp"

namespace subdevsim {

// Blocks signals from its construction on, and later delivers them through an event loop.
class SignalQueue {
public:
    explicit SignalQueue(std::initializer_list<int> signals);

    [[nodiscard]] Watch deliver(EventLoop& loop,
                                std::function<void(const signalfd_siginfo&)> handler) const;
    const sigset_t& original_mask() const { return original_mask_; }

private:
    sigset_t original_mask_{};
    UniqueFd fd_;
};

// Each node and each open file costs the daemon a descriptor. Returns the old limit.
rlimit raise_descriptor_limit();

}  // namespace subdevsim
