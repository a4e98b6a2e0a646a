#pragma once

#include <linux/filter.h>

#include <vector>

namespace subdevsim::supervisor {

// The seccomp program that traps the calls which have a handler. Throws if it cannot be made.
std::vector<sock_filter> make_filter();
// Puts this process, and all that it starts, under the filter. Returns the listener, or -1.
int install_filter(std::vector<sock_filter>& program);

}  // namespace subdevsim::supervisor
