// libcamera and libv4l2 make their system calls through syscall(). Those that we stand in for go
// to the function of the same name.
#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include <cstdarg>
#include <utility>

#include "tools/preload/descriptors.hpp"
#include "tools/preload/epoll.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/locks.hpp"
#include "tools/preload/namespaces.hpp"

namespace subdevsim::preload {

// Ours, not those of a library before us, which may itself be calling syscall().
DECLARE_INTERPOSED(int, openat, (int folder, const char* path, int flags, ...));
DECLARE_INTERPOSED(int, ioctl, (int fd, unsigned long request, ...));
DECLARE_INTERPOSED(ssize_t, read, (int fd, void* buffer, size_t size));
DECLARE_INTERPOSED(ssize_t, write, (int fd, const void* buffer, size_t size));
DECLARE_INTERPOSED(void*, mmap,
                   (void* address, size_t length, int protection, int flags, int fd, off_t offset));
DECLARE_INTERPOSED(int, fcntl, (int fd, int command, ...));
DECLARE_INTERPOSED(int, fstat, (int fd, struct stat* status));
DECLARE_INTERPOSED(int, fstatat, (int folder, const char* path, struct stat* status, int flags));
DECLARE_INTERPOSED(int, statx,
                   (int folder, const char* path, int flags, unsigned mask, struct statx* status));
DECLARE_INTERPOSED(ssize_t, readlinkat,
                   (int folder, const char* path, char* buffer, size_t capacity));
DECLARE_INTERPOSED(int, ppoll, (pollfd*, nfds_t, const timespec*, const sigset_t*));
DECLARE_INTERPOSED(int, poll, (pollfd * fds, nfds_t count, int timeout));

namespace {

template <class T>
T from_register(long value) {
    if constexpr (std::is_pointer_v<T>)
        return reinterpret_cast<T>(value);
    else
        return static_cast<T>(value);
}

template <class Result, class... Params>
long forward_to(Result (*function)(Params...), const long* args) {
    return [&]<size_t... I>(std::index_sequence<I...>) {
        return (long)function(from_register<Params>(args[I])...);
    }(std::index_sequence_for<Params...>{});
}

}  // namespace

INTERPOSE(long, syscall, (long number, ...)) {
    long a[6];
    va_list rest;
    va_start(rest, number);
    for (long& argument : a) argument = va_arg(rest, long);
    va_end(rest);
    const auto fd = static_cast<int>(a[0]);
    const auto pass_on = [&] { return kernel(number, a[0], a[1], a[2], a[3], a[4], a[5]); };

    if (const auto result = epoll_syscall(number, a)) return *result;
    switch (number) {
#ifdef SYS_open
    case SYS_open:
        return interposed_openat(AT_FDCWD, from_register<char*>(a[0]), from_register<int>(a[1]),
                                 a[2]);
    case SYS_poll:
        return forward_to(interposed_poll, a);
    case SYS_dup2:
#endif
    case SYS_dup:
    case SYS_dup3:
    case SYS_pidfd_getfd: {
        const long copy = pass_on();
        forget(static_cast<int>(copy));
        return copy;
    }
    case SYS_openat:
        return interposed_openat(fd, from_register<char*>(a[1]), from_register<int>(a[2]), a[3]);
    case SYS_newfstatat:
        return forward_to(interposed_fstatat, a);
    case SYS_statx:
        return forward_to(interposed_statx, a);
    case SYS_readlinkat:
        return forward_to(interposed_readlinkat, a);
    case SYS_ppoll:
        return forward_to(interposed_ppoll, a);
    case SYS_ioctl:
        return interposed_ioctl(fd, from_register<unsigned long>(a[1]), a[2]);
    case SYS_mmap:
        return is_node(from_register<int>(a[4])) ? forward_to(interposed_mmap, a) : pass_on();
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
    case SYS_fstat:
        return is_node(fd) ? forward_to(interposed_fstat, a) : pass_on();
    case SYS_read:
        return is_node(fd) ? forward_to(interposed_read, a) : pass_on();
    case SYS_write:
        return is_node(fd) ? forward_to(interposed_write, a) : pass_on();
    default:
        return pass_on();
    }
}

}  // namespace subdevsim::preload
