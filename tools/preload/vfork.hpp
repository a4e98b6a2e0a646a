#pragma once

#include <sys/types.h>

namespace subdevsim::preload {

// Whether this process runs in its parent's memory, as a child of vfork does. It has descriptors of
// its own, so it may neither use what we remember about them nor change that.
bool borrows_memory(pid_t self);

}  // namespace subdevsim::preload
