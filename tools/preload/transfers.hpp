#pragma once

#include <sys/types.h>

#include <optional>

#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {

DECLARE_INTERPOSED(ssize_t, read, (int fd, void* buffer, size_t size));
DECLARE_INTERPOSED(ssize_t, write, (int fd, const void* buffer, size_t size));

// syscall(number, arguments...), if that moves data to or from a node.
std::optional<long> transfer_syscall(long number, const long* arguments);

}  // namespace subdevsim::preload
