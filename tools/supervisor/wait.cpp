#include "tools/supervisor/wait.hpp"

#include <sys/eventfd.h>

#include "tools/preload/path.hpp"
#include "tools/supervisor/borrowed_thread.hpp"
#include "tools/supervisor/sleepers.hpp"

namespace subdevsim::supervisor {

std::optional<preload::Deadline> deadline_at(const Trap& trap, u64 address, long ns_per_fraction) {
    constexpr long ns_per_second = 1'000'000'000;
    if (address == 0) return preload::Deadline(nullptr);
    auto time = trap.load<timespec>(address);
    if (!time || time->tv_sec < 0 || time->tv_nsec < 0) return std::nullopt;
    // Only select takes more than a second's worth of fractions.
    const long fractions_per_second = ns_per_second / ns_per_fraction;
    if (ns_per_fraction == 1 && time->tv_nsec >= ns_per_second) return std::nullopt;
    const timespec whole{
        std::min<long>(time->tv_sec, INT32_MAX * 4L) + time->tv_nsec / fractions_per_second,
        time->tv_nsec % fractions_per_second * ns_per_fraction};
    return preload::Deadline(&whole);
}

int Wait::stand_in_for_signals(int number) {
    preload::Path target;
    const std::string name = std::to_string(number);
    target.read_link(AT_FDCWD, ("/proc/" + std::to_string(trap_.thread()) + "/fd/" + name).c_str());
    if (target.view() != "anon_inode:[signalfd]") return -1;
    signal_descriptors_.push_back({proc_field(trap_.proc_text("fdinfo/" + name), "sigmask:", 16),
                                   UniqueFd(eventfd(0, EFD_CLOEXEC))});
    return signal_descriptors_.back().stand_in.get();
}

long Wait::run(const std::function<long(const timespec*)>& attempt) {
    u64 unblocked = 0;
    if (signal_mask_ != 0) {
        const auto mask = trap_.load<u64>(signal_mask_);
        if (!mask) return -EFAULT;
        unblocked = proc_field(trap_.proc_text("status"), "SigBlk:", 16) & ~*mask;
    }
    u64 awaited = unblocked;
    for (const SignalDescriptor& descriptor : signal_descriptors_) awaited |= descriptor.signals;
    end_calls_of_the_dead();
    may_sleep(trap_, awaited);

    for (;;) {
        const u64 pending = awaited ? pending_signals(trap_) : 0;
        for (const SignalDescriptor& descriptor : signal_descriptors_)
            if (pending & descriptor.signals) eventfd_write(descriptor.stand_in.get(), 1);
        // What is ready already comes before a signal.
        timespec left{};
        const bool is_cut_short = (pending & unblocked) != 0;
        const long ready = outcome(attempt(is_cut_short ? &left : deadline_.left(left)));
        if (ready != -EINTR && (ready != 0 || !is_cut_short)) return ready;
        if (was_signalled()) return restart_if_unhandled;
        if (!is_cut_short) continue;
        BorrowedThread* thread =
            BorrowedThread::of(trap_, "delivering a signal that only a wait unblocks");
        return thread ? thread->finish_with_signal_mask(signal_mask_) : -EINTR;
    }
}

}  // namespace subdevsim::supervisor
