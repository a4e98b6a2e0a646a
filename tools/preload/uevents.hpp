#pragma once

#include <sys/socket.h>

namespace subdevsim::preload {

// A netlink socket for udev's or the kernel's events, which bind() turns into a monitor.
bool is_uevent_socket(int socket);
// A socket to the daemon that has taken the place of such a one.
bool is_monitor(int socket);

// Makes what recvmsg got on a udev monitor's socket look as if it had come by netlink, and
// returns the result to give the program.
ssize_t disguise_uevent(int socket, msghdr& message, socklen_t name_capacity, ssize_t result);

}  // namespace subdevsim::preload
