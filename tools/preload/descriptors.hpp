// Tells our descriptors from all others.
#pragma once

#include <sys/types.h>

#include <optional>

namespace subdevsim::preload {

struct NodeFile {
    dev_t rdev;
    int access_mode;
    unsigned long key = 0;  // random, and the same for all descriptors of one open file
    int sync_flags = 0;     // O_SYNC or O_DSYNC, which only F_GETFL tells of
};

// Asks the kernel, so it holds however the descriptor got here.
std::optional<NodeFile> identify(int fd);
// The node behind a path like /proc/self/fd/N or /dev/stdin.
std::optional<NodeFile> identify_link(int folder, const char* path);
// The same as identify() for busy calls such as read and poll: it remembers which numbers are not
// ours.
bool is_node(int fd);
// Whether any descriptor is open for O_RDONLY, O_WRONLY or O_RDWR.
bool allows(int fd, int access_mode);
// The number may now be one of ours.
void forget(int fd);

// What the latest open() learnt from its path, which spares fdopendir() a system call.
void note_opened(int fd, bool is_unshared);
bool is_known_unshared(int fd);

}  // namespace subdevsim::preload
