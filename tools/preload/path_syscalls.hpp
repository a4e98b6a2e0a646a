#pragma once

#include <optional>

namespace subdevsim::preload {

// Answers syscall() for the calls that take a path or read a folder; nothing for all others.
// A failure is -1, with errno set.
std::optional<long> path_syscall(long number, const long* args);

}  // namespace subdevsim::preload
