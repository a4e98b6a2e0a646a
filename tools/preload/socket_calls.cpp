// An open node is a socket underneath, which must not show. A socket may also bring us a node.
#include "tools/preload/socket_calls.hpp"

#include <sys/socket.h>

#include "tools/preload/descriptors.hpp"
#include "tools/preload/forward.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/uevents.hpp"

namespace subdevsim::preload {
namespace {

void forget_received(msghdr& message) {
    for (cmsghdr* part = CMSG_FIRSTHDR(&message); part; part = CMSG_NXTHDR(&message, part)) {
        if (part->cmsg_level != SOL_SOCKET || part->cmsg_type != SCM_RIGHTS) continue;
        const auto* fds = reinterpret_cast<const int*>(CMSG_DATA(part));
        for (size_t i = 0; i < (part->cmsg_len - CMSG_LEN(0)) / sizeof(int); ++i) forget(fds[i]);
    }
}

}  // namespace

INTERPOSE(int, accept, (int fd, sockaddr* address, socklen_t* size)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(accept)(fd, address, size);
}

INTERPOSE(int, accept4, (int fd, sockaddr* address, socklen_t* size, int flags)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(accept4)(fd, address, size, flags);
}

INTERPOSE(int, connect, (int fd, const sockaddr* address, socklen_t size)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(connect)(fd, address, size);
}

INTERPOSE(int, listen, (int fd, int backlog)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(listen)(fd, backlog);
}

INTERPOSE(int, shutdown, (int fd, int how)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(shutdown)(fd, how);
}

INTERPOSE(int, getsockname, (int fd, sockaddr* address, socklen_t* size)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(getsockname)(fd, address, size);
}

INTERPOSE(int, getpeername, (int fd, sockaddr* address, socklen_t* size)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(getpeername)(fd, address, size);
}

INTERPOSE(int, setsockopt, (int fd, int level, int name, const void* value, socklen_t size)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(setsockopt)(fd, level, name, value, size);
}

INTERPOSE(ssize_t, send, (int fd, const void* buffer, size_t size, int flags)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(send)(fd, buffer, size, flags);
}

INTERPOSE(ssize_t, sendto,
          (int fd, const void* buffer, size_t size, int flags, const sockaddr* to,
           socklen_t to_size)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(sendto)(fd, buffer, size, flags, to, to_size);
}

INTERPOSE(ssize_t, sendmsg, (int fd, const msghdr* message, int flags)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(sendmsg)(fd, message, flags);
}

INTERPOSE(int, sendmmsg, (int fd, mmsghdr* messages, unsigned count, int flags)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(sendmmsg)(fd, messages, count, flags);
}

INTERPOSE(ssize_t, recv, (int fd, void* buffer, size_t size, int flags)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(recv)(fd, buffer, size, flags);
}

INTERPOSE(ssize_t, __recv_chk, (int fd, void* buffer, size_t size, size_t capacity, int flags)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(__recv_chk)(fd, buffer, size, capacity, flags);
}

INTERPOSE(ssize_t, recvfrom,
          (int fd, void* buffer, size_t size, int flags, sockaddr* from, socklen_t* from_size)) {
    return is_node(fd) ? fail(ENOTSOCK) : NEXT(recvfrom)(fd, buffer, size, flags, from, from_size);
}

INTERPOSE(ssize_t, __recvfrom_chk,
          (int fd, void* buffer, size_t size, size_t capacity, int flags, sockaddr* from,
           socklen_t* from_size)) {
    return is_node(fd) ? fail(ENOTSOCK)
                       : NEXT(__recvfrom_chk)(fd, buffer, size, capacity, flags, from, from_size);
}

INTERPOSE(int, getsockopt, (int fd, int level, int name, void* value, socklen_t* size)) {
    // A daemon that itself runs under `run` knows its clients' files by these two.
    const bool is_for_daemon = level == SOL_SOCKET && (name == SO_COOKIE || name == SO_DOMAIN);
    if (!is_for_daemon && is_node(fd)) return fail(ENOTSOCK);
    return NEXT(getsockopt)(fd, level, name, value, size);
}

INTERPOSE(ssize_t, recvmsg, (int fd, msghdr* message, int flags)) {
    if (is_node(fd)) return fail(ENOTSOCK);
    const socklen_t name_capacity = message ? message->msg_namelen : 0;
    const ssize_t result = NEXT(recvmsg)(fd, message, flags);
    if (result < 0) return result;
    forget_received(*message);
    return disguise_uevent(fd, *message, name_capacity, result);
}

INTERPOSE(int, recvmmsg,
          (int fd, mmsghdr* messages, unsigned count, int flags, timespec* timeout)) {
    if (is_node(fd)) return fail(ENOTSOCK);
    const int received = NEXT(recvmmsg)(fd, messages, count, flags, timeout);
    for (int i = 0; i < received; ++i) forget_received(messages[i].msg_hdr);
    return received;
}

std::optional<long> socket_syscall(long number, const long* arguments) {
    switch (number) {
    case SYS_accept:
    case SYS_accept4:
    case SYS_bind:
    case SYS_connect:
    case SYS_listen:
    case SYS_shutdown:
    case SYS_getsockname:
    case SYS_getpeername:
    case SYS_setsockopt:
    case SYS_sendto:
    case SYS_sendmsg:
    case SYS_sendmmsg:
    case SYS_recvfrom:
        if (is_node(static_cast<int>(arguments[0]))) return fail(ENOTSOCK);
        return std::nullopt;
    case SYS_getsockopt:
        return forward_to(interposed_getsockopt, arguments);
    case SYS_recvmsg:
        return forward_to(interposed_recvmsg, arguments);
    case SYS_recvmmsg:
        return forward_to(interposed_recvmmsg, arguments);
    default:
        return std::nullopt;
    }
}

}  // namespace subdevsim::preload
