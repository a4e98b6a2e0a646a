#include "tools/supervisor/workers.hpp"

#include <sys/ioctl.h>

#include <thread>
#include <unordered_map>

#include "tools/preload/interpose.hpp"
#include "tools/supervisor/borrowed_thread.hpp"
#include "tools/supervisor/sleepers.hpp"
#include "tools/supervisor/system_calls.hpp"

namespace subdevsim::supervisor {
namespace {

// Since Linux 6.6, a caller and a worker can take turns on one core, which is several times
// quicker.
constexpr unsigned long set_listener_flags = SECCOMP_IOW(4, u64);
constexpr u64 wake_on_same_core = 1;
constexpr int most_free_workers = 8;

std::unordered_map<long, Verdict (*)(Trap&)> handlers;
std::atomic<int> free_workers;

void serve(Trap& trap) {
    Verdict verdict = pass;
    preload::served_caller = &trap;
    try {
        if (!BorrowedThread::is_borrowed(trap.thread()) && !comes_from_daemon(trap))
            verdict = handlers.at(trap.number())(trap);
    } catch (const std::exception&) {
        verdict = -ENOMEM;
    }
    preload::served_caller = nullptr;
    done_sleeping();
    trap.answer(verdict);
    BorrowedThread::release_caller();
}

void work(int listener);

bool add_worker(int listener) try {
    ++free_workers;
    std::thread(work, listener).detach();
    return true;
} catch (const std::system_error&) {
    --free_workers;
    return false;
}

void work(int listener) {
    for (;;) {
        seccomp_notif notification{};
        if (preload::kernel(SYS_ioctl, listener, SECCOMP_IOCTL_NOTIF_RECV, &notification) != 0) {
            // ENOENT is a caller that has given up, or comes for ever once there are none left.
            if (errno == ENOENT) std::this_thread::yield();
            if (errno == EINTR || errno == ENOENT) continue;
            return;
        }
        if (--free_workers == 0) add_worker(listener);
        Trap trap(listener, notification);
        serve(trap);
        if (++free_workers <= most_free_workers) continue;
        if (--free_workers > 0) return;
        ++free_workers;
    }
}

}  // namespace

void start_workers(int listener) {
    for (const SystemCall& call : all_system_calls()) handlers[call.number] = call.handle;
    preload::kernel(SYS_ioctl, listener, set_listener_flags, wake_on_same_core);
    start_watching_sleepers();
    if (!add_worker(listener)) throw std::runtime_error("cannot start a thread");
}

}  // namespace subdevsim::supervisor
