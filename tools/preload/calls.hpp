// The system calls on a simulated node. Like libc's, they return -1 and set errno on failure.
#pragma once

#include <sys/types.h>

#include "uapi/types.hpp"

namespace subdevsim::preload {

int open_node(dev_t rdev, int flags);
// Whether an ioctl never reaches a driver.
bool is_handled_by_vfs(u32 request);
// The descriptor that mmap maps, from its start, in place of a node.
int memory_behind(int fd, size_t length, int protection, int flags, off_t offset);

}  // namespace subdevsim::preload
