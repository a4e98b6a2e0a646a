// How `run` starts the supervisor: subdevsim-supervisor REPORT COMMAND...
//
// REPORT is the number of a pipe, or "-". The supervisor writes two ints to it: the command's pid,
// and later its wait status. It stays for as long as any process that the command started does,
// since their calls would fail without it, and then exits as the command did.
#pragma once

#include <sys/wait.h>

namespace subdevsim::supervisor {

inline constexpr int exit_failure = 125;

// As a shell has it.
inline int exit_code_of(int wait_status) {
    return WIFSIGNALED(wait_status) ? 128 + WTERMSIG(wait_status) : WEXITSTATUS(wait_status);
}

}  // namespace subdevsim::supervisor
