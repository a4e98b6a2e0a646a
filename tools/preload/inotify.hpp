// inotify on a shared folder also tells of our entries in it.
#pragma once

#include <sys/types.h>

namespace subdevsim::preload {

// Whether this is an inotify file that watches a shared folder. It costs a process without such a
// watch no system call.
bool watches_tree(int inotify_fd);
// read() for such a file.
ssize_t read_inotify(int fd, void* buffer, size_t capacity);

}  // namespace subdevsim::preload
