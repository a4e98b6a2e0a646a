#include "tools/process.hpp"

namespace subdevsim {

SignalQueue::SignalQueue(std::initializer_list<int> signals) {
    sigset_t set;
    sigemptyset(&set);
    for (const int signal : signals) sigaddset(&set, signal);
    fd_.reset(checked(signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK), "cannot receive signals"));
    // A closed log or an oversized file must not end the daemon.
    sigaddset(&set, SIGPIPE);
    sigaddset(&set, SIGXFSZ);
    sigprocmask(SIG_BLOCK, &set, &original_mask_);
}

Watch SignalQueue::deliver(EventLoop& loop,
                           std::function<void(const signalfd_siginfo&)> handler) const {
    return loop.watch(fd_.get(), EPOLLIN, [fd = fd_.get(), handler = std::move(handler)](u32) {
        for (signalfd_siginfo info{}; read(fd, &info, sizeof info) > 0;) handler(info);
    });
}

rlimit raise_descriptor_limit() {
    rlimit original{};
    getrlimit(RLIMIT_NOFILE, &original);
    const rlimit raised{original.rlim_max, original.rlim_max};
    setrlimit(RLIMIT_NOFILE, &raised);
    return original;
}

}  // namespace subdevsim
