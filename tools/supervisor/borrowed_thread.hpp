#pragma once

#include <sys/user.h>

#include <array>
#include <cerrno>

#include "tools/supervisor/trap.hpp"

namespace subdevsim::supervisor {

// A listener can neither change a call's arguments, nor map memory or change the folder of another
// process. For those, we trace the caller for a moment and have it make other calls. At all other
// times, its tracer's place is free for a debugger.
class BorrowedThread {
public:
    // Gives the trap a first answer, which finish() replaces. If the thread cannot be traced, this
    // says why on standard error, and leaves the trap unanswered. For the time of the loan, the
    // thread has a copy of our descriptor `lent`.
    static BorrowedThread* of(Trap& trap, const char* purpose, int lent = -1);
    // Ends that loan. Until then, the call may still write to the caller's memory.
    static void release_caller();
    // Makes a thread that sleeps in epoll_wait start that call again.
    static void restart_epoll_wait(pid_t thread);
    // The calls that such a thread makes are ours, and are not to be looked at.
    static bool is_borrowed(pid_t thread);

    explicit BorrowedThread(pid_t thread);
    BorrowedThread(const BorrowedThread&) = delete;
    BorrowedThread& operator=(const BorrowedThread&) = delete;
    // Lets the thread go on, as if its own call had just returned.
    ~BorrowedThread();

    // Its number for the descriptor that it was lent, or minus the errno.
    long lent() const { return lent_; }
    long call(long number, const std::array<u64, 6>& arguments);
    // Sets the result of the thread's own call.
    long finish(long result);
    // Ends its call as a signal would that only the mask at this address lets through.
    long finish_with_signal_mask(u64 address);

private:
    bool stop();
    bool wait_for_stop(bool at_system_call);
    bool enter(long number, const std::array<u64, 6>& arguments);
    long leave();

    pid_t thread_;
    user_regs_struct registers_{};
    std::optional<u64> signal_mask_;  // its own, while all signals are blocked
    int held_signal_ = 0;
    long lent_ = -EBADF;
};

}  // namespace subdevsim::supervisor
