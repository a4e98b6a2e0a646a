#pragma once

#include <fcntl.h>

#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {

// Copies through a pipe, so that a bad pointer fails as it would in the kernel. The size must fit
// into a pipe.
inline bool checked_copy(void* to, const void* from, size_t size) {
    if (size == 0) return true;
    int ends[2];
    if (kernel(SYS_pipe2, ends, O_CLOEXEC | O_NONBLOCK) != 0) return false;
    const auto all = static_cast<long>(size);
    const bool copied =
        kernel(SYS_write, ends[1], from, size) == all && kernel(SYS_read, ends[0], to, size) == all;
    close_quietly(ends[0]);
    close_quietly(ends[1]);
    return copied;
}

}  // namespace subdevsim::preload
