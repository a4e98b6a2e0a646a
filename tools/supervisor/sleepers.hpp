// The kernel does not tell a supervisor when a waiting caller gets a signal, or dies. So a thread
// looks at those callers now and then, and interrupts the thread that waits for one of them.
#pragma once

#include "tools/supervisor/trap.hpp"

namespace subdevsim::supervisor {

// What this thread does for the call from now on may sleep. It fails with EINTR if the caller is
// signalled or dies, or if one of the `awaited` signals, which it has blocked, is pending.
void may_sleep(const Trap& trap, u64 awaited = 0);
// Whether an EINTR came from a signal that the caller is about to get, or from its death.
bool was_signalled();
// The call is over, and holds no copy of a descriptor any more.
void done_sleeping();
// A process's death takes effect before any later call does, so this waits until the calls of the
// dead are over.
void end_calls_of_the_dead();

// One bit for each signal, from bit 0.
u64 pending_signals(const Trap& trap);
// The outcome of a libc function that may have slept. A signal restarts the call as it would.
long outcome_of_sleep(long result);

void start_watching_sleepers();

}  // namespace subdevsim::supervisor
