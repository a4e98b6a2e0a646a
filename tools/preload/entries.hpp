#pragma once

#include <sys/types.h>

namespace subdevsim::preload {

// getdents64 for a shared folder, or one of the tree.
ssize_t read_entries(int folder, void* buffer, size_t capacity);
// The old getdents for any folder, whose entries end in their type.
ssize_t read_old_entries(int folder, void* buffer, unsigned capacity);

}  // namespace subdevsim::preload
