#include "tools/supervisor/borrowed_thread.hpp"

#include <sched.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <cstdio>
#include <cstring>
#include <mutex>
#include <set>
#include <utility>

namespace subdevsim::supervisor {
namespace {

constexpr u64 syscall_instruction_size = 2;
constexpr int system_call_stop = SIGTRAP | 0x80;

std::mutex borrowed_mutex;
std::set<pid_t> borrowed_threads;
std::atomic<bool> has_complained;
thread_local std::unique_ptr<BorrowedThread> borrowed_caller;

// Gives 0, or the errno.
int seize(pid_t thread) {
    if (ptrace(PTRACE_SEIZE, thread, 0, PTRACE_O_TRACESYSGOOD) != 0) return errno;
    ptrace(PTRACE_INTERRUPT, thread, 0, 0);
    return 0;
}

void complain(const char* purpose, int error) {
    if (!has_complained.exchange(true))
        std::fprintf(
            stderr,
            "subdevsim: %s needs ptrace for a moment, which a debugger or a sandbox denies "
            "(%s); use `--intercept library` if the program is linked dynamically, or else "
            "`subdevsim serve`\n",
            purpose, std::strerror(error));
}

bool waits_for_epoll(u64 number) {
    return number == SYS_epoll_wait || number == SYS_epoll_pwait || number == SYS_epoll_pwait2;
}

bool may_wait_for_epoll(pid_t thread) {
    const std::string state = read_proc_file("/proc/" + std::to_string(thread) + "/syscall");
    return state.starts_with("running") ||
           waits_for_epoll(std::strtoull(state.c_str(), nullptr, 10));
}

}  // namespace

BorrowedThread* BorrowedThread::of(Trap& trap, const char* purpose, int lent) {
    if (const int error = seize(trap.thread())) {
        // A thread that is dying cannot be traced either, which is nobody's fault.
        if (trap.is_waiting()) complain(purpose, error);
        return nullptr;
    }
    borrowed_caller = std::make_unique<BorrowedThread>(trap.thread());
    // After another thread's exec, the caller's number is that of the new program.
    const bool is_caller = trap.is_waiting();
    if (lent >= 0) borrowed_caller->lent_ = trap.give(lent, true);
    trap.answer(-ENOSYS);
    return borrowed_caller->stop() && is_caller ? borrowed_caller.get() : nullptr;
}

void BorrowedThread::release_caller() {
    borrowed_caller.reset();
}

void BorrowedThread::restart_epoll_wait(pid_t thread) {
    if (!may_wait_for_epoll(thread) || is_borrowed(thread)) return;
    if (const int error = seize(thread)) {
        if (may_wait_for_epoll(thread))
            complain("adding a node to an epoll set on which a thread waits", error);
        return;
    }
    BorrowedThread borrowed(thread);
    if (borrowed.stop() && waits_for_epoll(borrowed.registers_.orig_rax) &&
        static_cast<long>(borrowed.registers_.rax) == -EINTR)
        borrowed.finish(restart_if_unhandled);
}

bool BorrowedThread::is_borrowed(pid_t thread) {
    const std::lock_guard lock(borrowed_mutex);
    return borrowed_threads.contains(thread);
}

BorrowedThread::BorrowedThread(pid_t thread) : thread_(thread) {}

BorrowedThread::~BorrowedThread() {
    if (lent_ >= 0) call(SYS_close, {static_cast<u64>(lent_)});
    ptrace(PTRACE_SETREGS, thread_, 0, &registers_);
    if (signal_mask_) ptrace(PTRACE_SETSIGMASK, thread_, sizeof(u64), &*signal_mask_);
    {
        const std::lock_guard lock(borrowed_mutex);
        borrowed_threads.erase(thread_);
    }
    if (held_signal_) syscall(SYS_tkill, thread_, held_signal_);
    ptrace(PTRACE_DETACH, thread_, 0, 0);
}

// The main thread collects those that end, so this one only looks. It looks at all that it traces:
// a wait for one number would never end once an exec has given that number to another thread.
bool BorrowedThread::wait_for_stop(bool at_system_call) {
    for (;;) {
        siginfo_t info{};
        if (waitid(P_ALL, 0, &info, WEXITED | WSTOPPED | WNOWAIT | __WALL | __WNOTHREAD) != 0) {
            if (errno == EINTR) continue;
            return false;
        }
        if (info.si_code != CLD_TRAPPED) {
            if (info.si_pid == thread_) return false;
            sched_yield();  // an earlier one has died, and is about to be collected
            continue;
        }
        thread_ = info.si_pid;  // its own exec changes its number
        const bool is_event = info.si_status >> 8 != 0;
        if (at_system_call ? info.si_status == system_call_stop : is_event) return true;
        // A signal that came before our request goes to its handler. Later ones have to wait.
        const int signal = is_event ? 0 : info.si_status;
        if (at_system_call && signal) held_signal_ = signal;
        if (!at_system_call) ptrace(PTRACE_INTERRUPT, thread_, 0, 0);
        ptrace(at_system_call ? PTRACE_SYSCALL : PTRACE_CONT, thread_, 0,
               at_system_call ? 0 : signal);
    }
}

bool BorrowedThread::stop() {
    if (!wait_for_stop(false) || ptrace(PTRACE_GETREGS, thread_, 0, &registers_) != 0) return false;
    const std::lock_guard lock(borrowed_mutex);
    borrowed_threads.insert(thread_);
    return true;
}

// The thread stands just after a system call instruction, which it is made to run again.
bool BorrowedThread::enter(long number, const std::array<u64, 6>& arguments) {
    if (!signal_mask_) {
        u64 all_signals = ~u64{0};
        ptrace(PTRACE_GETSIGMASK, thread_, sizeof(u64), &signal_mask_.emplace());
        ptrace(PTRACE_SETSIGMASK, thread_, sizeof(u64), &all_signals);
    }
    user_regs_struct registers = registers_;
    registers.rip -= syscall_instruction_size;
    registers.orig_rax = ~u64{0};
    registers.rax = static_cast<u64>(number);
    registers.rdi = arguments[0];
    registers.rsi = arguments[1];
    registers.rdx = arguments[2];
    registers.r10 = arguments[3];
    registers.r8 = arguments[4];
    registers.r9 = arguments[5];
    return ptrace(PTRACE_SETREGS, thread_, 0, &registers) == 0 &&
           ptrace(PTRACE_SYSCALL, thread_, 0, 0) == 0 && wait_for_stop(true);
}

long BorrowedThread::leave() {
    user_regs_struct registers{};
    if (ptrace(PTRACE_SYSCALL, thread_, 0, 0) != 0 || !wait_for_stop(true) ||
        ptrace(PTRACE_GETREGS, thread_, 0, &registers) != 0)
        return -ESRCH;
    return static_cast<long>(registers.rax);
}

long BorrowedThread::call(long number, const std::array<u64, 6>& arguments) {
    long result = 0;
    do result = enter(number, arguments) ? leave() : -ESRCH;
    while (result == restart_if_asked);
    return result;
}

long BorrowedThread::finish(long result) {
    registers_.rax = static_cast<u64>(result);
    return result;
}

// The kernel keeps the mask of sigsuspend until the signal has been delivered.
long BorrowedThread::finish_with_signal_mask(u64 address) {
    if (enter(SYS_rt_sigsuspend, {address, sizeof(u64)})) {
        u64 own_mask = std::exchange(signal_mask_, std::nullopt).value_or(0);
        ptrace(PTRACE_SETSIGMASK, thread_, sizeof own_mask, &own_mask);
        ptrace(PTRACE_INTERRUPT, thread_, 0, 0);  // another thread may have taken the signal
        leave();
    }
    return finish(restart_if_unhandled);
}

}  // namespace subdevsim::supervisor
