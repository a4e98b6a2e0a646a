#pragma once

#include <sys/types.h>

namespace subdevsim::preload {

// getdents64 for a shared folder, or one of the tree.
ssize_t read_entries(int folder, void* buffer, size_t capacity);

}  // namespace subdevsim::preload
