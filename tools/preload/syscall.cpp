// libcamera and libv4l2 make their system calls through syscall(). Those that we stand in for go
// to the function of the same name.
#include <sys/types.h>

#include <cstdarg>

#include "tools/preload/descriptors.hpp"
#include "tools/preload/epoll.hpp"
#include "tools/preload/exec.hpp"
#include "tools/preload/forward.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/locks.hpp"
#include "tools/preload/namespaces.hpp"
#include "tools/preload/path_syscalls.hpp"
#include "tools/preload/polling.hpp"
#include "tools/preload/socket_calls.hpp"
#include "tools/preload/transfers.hpp"

namespace subdevsim::preload {

// Ours, not those of a library before us, which may itself be calling syscall().
DECLARE_INTERPOSED(int, ioctl, (int fd, unsigned long request, ...));
DECLARE_INTERPOSED(void*, mmap,
                   (void* address, size_t length, int protection, int flags, int fd, off_t offset));
DECLARE_INTERPOSED(int, fcntl, (int fd, int command, ...));
DECLARE_INTERPOSED(int, flock, (int fd, int operation));
DECLARE_INTERPOSED(int, dup, (int fd));
DECLARE_INTERPOSED(int, dup2, (int fd, int number));
DECLARE_INTERPOSED(int, dup3, (int fd, int number, int flags));
DECLARE_INTERPOSED(int, pidfd_getfd, (int process, int fd, unsigned flags));

INTERPOSE(long, syscall, (long number, ...)) {
    long a[6];
    va_list rest;
    va_start(rest, number);
    for (long& argument : a) argument = va_arg(rest, long);
    va_end(rest);
    const auto fd = static_cast<int>(a[0]);
    const auto pass_on = [&] { return kernel(number, a[0], a[1], a[2], a[3], a[4], a[5]); };

    for (const auto family :
         {transfer_syscall, polling_syscall, epoll_syscall, socket_syscall, path_syscall})
        if (const auto result = family(number, a)) return *result;
    switch (number) {
#ifdef SYS_dup2
    case SYS_dup2:
        return forward_to(interposed_dup2, a);
#endif
    case SYS_dup:
        return forward_to(interposed_dup, a);
    case SYS_dup3:
        return forward_to(interposed_dup3, a);
    case SYS_pidfd_getfd:
        return forward_to(interposed_pidfd_getfd, a);
    case SYS_ioctl:
        return interposed_ioctl(fd, from_register<unsigned long>(a[1]), a[2]);
    case SYS_mmap:
        return is_node(from_register<int>(a[4])) ? forward_to(interposed_mmap, a) : pass_on();
    case SYS_execve:
        return forward_to(interposed_execve, a);
    case SYS_execveat:
        return forward_to(interposed_execveat, a);
    case SYS_clone3: {
        const long child = pass_on();
        if (child >= 0 || errno != ENOSYS) return child;
        return forward_to(clone_by_fork, a);
    }
    case SYS_close:
        before_close(fd);
        return pass_on();
    case SYS_fcntl:
        return is_node(fd) ? interposed_fcntl(fd, from_register<int>(a[1]), a[2]) : pass_on();
    case SYS_flock:
        return is_node(fd) ? forward_to(interposed_flock, a) : pass_on();
    default:
        return pass_on();
    }
}

}  // namespace subdevsim::preload
