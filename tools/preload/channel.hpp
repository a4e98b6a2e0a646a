#pragma once

#include <sys/uio.h>

#include "daemon/socket/wire.hpp"

namespace subdevsim::preload {

struct Request {
    wire::Header header;
    int file = -1;  // the open node that it is about
    iovec in{};     // sent with the request, if it is readable
    iovec out{};    // takes the answer's payload
};

struct Reply {
    int error = 0;
    wire::Fields fields{};
    int fd = -1;  // close-on-exec, and the caller's to close
};

// Sends a request and serves the daemon until it answers. A daemon that is gone gives ENODEV.
// Each request in flight has a channel to itself, so a blocked call holds up nobody.
Reply ask_daemon(const Request& request);

// For a process that serves others, and so outlives the need for its channels.
void close_idle_channels();

// Moves one of our own descriptors away from the low numbers that the program expects to get.
int move_out_of_the_way(int fd);

}  // namespace subdevsim::preload
