// epoll. A set with a node in it has the library's flags, so every wait on it has to be ours.
#include <fcntl.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include <cinttypes>
#include <cstdio>
#include <map>
#include <mutex>

#include "daemon/socket/wire.hpp"
#include "drivers/base/text.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/epoll.hpp"
#include "tools/supervisor/borrowed_thread.hpp"
#include "tools/supervisor/system_calls.hpp"
#include "tools/supervisor/wait.hpp"

namespace subdevsim::supervisor {
namespace {

constexpr int most_events = 1024;
constexpr size_t most_remembered_waiters = 4096;

// The threads that were left to wait in the kernel, where a new flag would reach them untranslated.
// Go has one there before it opens a node.
class KernelWaiters {
public:
    // False if the wait has to be ours.
    bool admit(const Trap& trap, int set) {
        const std::lock_guard lock(mutex_);
        if (additions_ > 0 || (has_had_nodes_ && preload::has_node_entries(set))) return false;
        if (waiters_.size() == most_remembered_waiters)
            std::erase_if(waiters_, [](const auto& waiter) {
                return syscall(SYS_tkill, waiter.first, 0) != 0;
            });
        waiters_[trap.thread()] = {trap.process(), trap.int_argument(0)};
        return true;
    }

    // Calls back those that may wait on the caller's set. Until end_addition(), none is admitted.
    void begin_addition(const Trap& trap) {
        std::vector<pid_t> threads;
        {
            const std::lock_guard lock(mutex_);
            ++additions_;
            has_had_nodes_ = true;
            std::erase_if(waiters_, [&](const auto& waiter) {
                const auto [process, set] = waiter.second;
                if (process != trap.process() && set != trap.int_argument(0)) return false;
                if (waiter.first != trap.thread()) threads.push_back(waiter.first);
                return true;
            });
        }
        for (const pid_t thread : threads) BorrowedThread::restart_epoll_wait(thread);
    }

    void end_addition() {
        const std::lock_guard lock(mutex_);
        --additions_;
    }

private:
    std::mutex mutex_;
    std::map<pid_t, std::pair<pid_t, int>>
        waiters_;  // by thread: its process, and the set's number
    int additions_ = 0;
    bool has_had_nodes_ = false;
};

KernelWaiters kernel_waiters;

// The kernel knows an entry by its file and its number, so ours must be the same at each call.
long control_under_own_number(const Trap& trap, int set, int node, epoll_event* event) {
    static std::mutex numbers_mutex;
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    const int number =
        static_cast<int>(std::min<rlim_t>(limit.rlim_cur / 2, 16384)) + trap.int_argument(2);
    const std::lock_guard lock(numbers_mutex);
    const UniqueFd copy(fcntl(node, F_DUPFD_CLOEXEC, number));
    if (copy.get() != number) return -ENOSPC;
    return outcome(epoll_ctl(set, trap.int_argument(1), number, event));
}

Verdict control_set(Trap& trap) {
    const UniqueFd node = trap.descriptor(trap.int_argument(2));
    if (!node || !preload::is_node(node.get())) return pass;
    const int operation = trap.int_argument(1);
    const UniqueFd set = trap.descriptor(trap.int_argument(0));
    auto event =
        operation == EPOLL_CTL_DEL ? epoll_event{} : trap.load<epoll_event>(trap.argument(3));
    if (!set || !event) return pass;
    if (operation == EPOLL_CTL_ADD) kernel_waiters.begin_addition(trap);
    const long result = control_under_own_number(trap, set.get(), node.get(), &*event);
    if (operation == EPOLL_CTL_ADD) kernel_waiters.end_addition();
    return result;
}

// The set's signalfds: for each, what stands in for it, and its entry's data.
std::map<int, u64> signal_entries(const Trap& trap, Wait& wait) {
    std::map<int, u64> entries;
    const std::string info = trap.proc_text("fdinfo/" + std::to_string(trap.int_argument(0)));
    for (const std::string_view line : split(info, '\n')) {
        int number = 0;
        u32 events = 0;
        u64 data = 0;
        // NOLINTNEXTLINE(cert-err34-c): the kernel wrote these numbers
        if (std::sscanf(std::string(line).c_str(), "tfd: %d events: %x data: %" SCNx64, &number,
                        &events, &data) != 3 ||
            !(events & EPOLLIN) || (data & ~wire::epoll_id_mask) == preload::flag_mark)
            continue;
        if (const int stand_in = wait.stand_in_for_signals(number); stand_in >= 0)
            entries[stand_in] = data;
    }
    return entries;
}

Verdict wait_until(Trap& trap, const preload::Deadline& deadline, u64 signal_mask) {
    const int capacity = std::min(trap.int_argument(2), most_events);
    const UniqueFd set = trap.descriptor(trap.int_argument(0));
    if (!set || capacity <= 0 || (signal_mask != 0 && trap.argument(5) != sizeof(u64)) ||
        kernel_waiters.admit(trap, set.get()))
        return pass;

    Wait wait(trap, deadline, signal_mask);
    const auto signals = signal_entries(trap, wait);
    std::vector<epoll_event> events(static_cast<size_t>(capacity));
    const long count = wait.run([&](const timespec* timeout) {
        int found = 0;
        for (const auto& [stand_in, data] : signals)
            if (pollfd entry{stand_in, POLLIN, 0}; found < capacity && poll(&entry, 1, 0) > 0)
                events[static_cast<size_t>(found++)] = {EPOLLIN, {.u64 = data}};
        if (found == capacity) return found;
        const timespec at_once{};
        const int more = epoll_pwait2(set.get(), events.data() + found, capacity - found,
                                      found ? &at_once : timeout, nullptr);
        return found ? found + std::max(more, 0) : more;
    });
    if (count == restart_if_unhandled) return -EINTR;  // as epoll_wait is never restarted
    return count <= 0 ? count
                      : trap.store(trap.argument(1), events.data(),
                                   static_cast<size_t>(count) * sizeof events[0], count);
}

template <bool HasMask>
Verdict wait_in_ms(Trap& trap) {
    return wait_until(trap, preload::Deadline::in_ms(trap.int_argument(3)),
                      HasMask ? trap.argument(4) : 0);
}

Verdict wait_in_ns(Trap& trap) {
    const auto deadline = deadline_at(trap, trap.argument(3));
    return deadline ? wait_until(trap, *deadline, trap.argument(4)) : pass;
}

}  // namespace

std::span<const SystemCall> epoll_calls() {
    static constexpr SystemCall calls[] = {{SYS_epoll_ctl, control_set},
                                           {SYS_epoll_wait, wait_in_ms<false>},
                                           {SYS_epoll_pwait, wait_in_ms<true>},
                                           {SYS_epoll_pwait2, wait_in_ns}};
    return calls;
}

}  // namespace subdevsim::supervisor
