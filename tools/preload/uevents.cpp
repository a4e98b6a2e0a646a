// udev monitors. When one binds its netlink socket, a socket to the daemon takes its place.
#include "tools/preload/uevents.hpp"

#include <fcntl.h>
#include <linux/filter.h>
#include <linux/netlink.h>
#include <sys/un.h>

#include <algorithm>
#include <cstring>
#include <iterator>

#include "tools/preload/channel.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/emulation.hpp"
#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {
namespace {

int socket_option(int fd, int name) {
    int value = -1;
    socklen_t size = sizeof value;
    kernel(SYS_getsockopt, fd, SOL_SOCKET, name, &value, &size);
    return value;
}

void copy_filter(int from, int to) {
    if (is_emulated()) return;  // QEMU cannot read it back, and libudev filters once more anyway
    sock_filter program[512];
    socklen_t length = std::size(program);  // in instructions, for this option
    if (kernel(SYS_getsockopt, from, SOL_SOCKET, SO_GET_FILTER, program, &length) != 0 ||
        length == 0)
        return;
    const sock_fprog filter{static_cast<unsigned short>(length), program};
    kernel(SYS_setsockopt, to, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof filter);
}

// Closes `replacement`.
void replace_descriptor(int fd, int replacement) {
    kernel(SYS_fcntl, replacement, F_SETFL, kernel(SYS_fcntl, fd, F_GETFL));
    kernel(SYS_dup3, replacement, fd, kernel(SYS_fcntl, fd, F_GETFD) & FD_CLOEXEC ? O_CLOEXEC : 0);
    close_quietly(replacement);
}

void become_monitor(int fd, u32 groups) {
    // Without a running udev, libudev joins no group at all; it still wants udev's events.
    const Reply reply = ask_daemon({wire::header_for(wire::Monitor{groups == 1})});
    if (reply.error) return;
    const int on = 1;
    kernel(SYS_setsockopt, reply.fd, SOL_SOCKET, SO_PASSCRED, &on, sizeof on);
    copy_filter(fd, reply.fd);
    replace_descriptor(fd, reply.fd);
}

bool is_our_sender(const void* address, socklen_t size) {
    const auto* name = static_cast<const sockaddr_un*>(address);
    return size >= sizeof(sockaddr_nl) && name->sun_family == AF_UNIX &&
           std::memcmp(name->sun_path, wire::uevent_name_prefix, wire::uevent_name_prefix_size) ==
               0;
}

// Netlink has no end of file. With the daemon gone, the monitor just hears nothing more.
bool silence_if_orphaned(int socket) {
    const KeepErrno keep;
    if (!is_monitor(socket)) return false;
    replace_descriptor(socket,
                       static_cast<int>(kernel(SYS_socket, AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0)));
    return true;
}

}  // namespace

bool is_uevent_socket(int socket) {
    return socket_option(socket, SO_DOMAIN) == AF_NETLINK &&
           socket_option(socket, SO_PROTOCOL) == NETLINK_KOBJECT_UEVENT;
}

bool is_monitor(int socket) {
    sockaddr_un peer{};
    socklen_t size = sizeof peer;
    return kernel(SYS_getpeername, socket, &peer, &size) == 0 && is_our_sender(&peer, size);
}

ssize_t disguise_uevent(int socket, msghdr& message, socklen_t name_capacity, ssize_t result) {
    if (result == 0) return silence_if_orphaned(socket) ? fail(EAGAIN) : 0;
    if (!message.msg_name ||
        !is_our_sender(message.msg_name, std::min(message.msg_namelen, name_capacity)))
        return result;

    const auto group = static_cast<u32>(
        static_cast<sockaddr_un*>(message.msg_name)->sun_path[wire::uevent_name_prefix_size] - '0');
    const sockaddr_nl sender{AF_NETLINK, 0, group == 1 ? 0U : 1U, group};
    std::memcpy(message.msg_name, &sender, sizeof sender);
    message.msg_namelen = sizeof sender;
    // Monitors believe only root.
    cmsghdr* credentials = CMSG_FIRSTHDR(&message);
    if (credentials && credentials->cmsg_type == SCM_CREDENTIALS &&
        credentials->cmsg_len == CMSG_LEN(sizeof(ucred)))
        std::memset(CMSG_DATA(credentials), 0, sizeof(ucred));
    return result;
}

INTERPOSE(int, bind, (int fd, const sockaddr* address, socklen_t size)) {
    if (is_node(fd)) return fail(ENOTSOCK);
    const int result = NEXT(bind)(fd, address, size);
    if (result != 0 || address->sa_family != AF_NETLINK) return result;
    const KeepErrno keep;
    if (is_uevent_socket(fd))
        become_monitor(fd, reinterpret_cast<const sockaddr_nl*>(address)->nl_groups);
    return 0;
}

}  // namespace subdevsim::preload
