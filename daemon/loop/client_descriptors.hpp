// Closing a client's descriptor can wait: for a FUSE server, for a socket that lingers, or, on one
// of our own CUSE nodes, for the very thread that closes it.
#pragma once

#include <sys/types.h>

#include "drivers/base/unique_fd.hpp"

namespace subdevsim {

inline constexpr size_t max_closing_threads = 64;
inline constexpr size_t max_pending_closes = 256;  // for each client

// Each client has a queue and at most one thread, so a close that hangs holds up only its own.
void close_in_background(UniqueFd fd, pid_t client);
// The daemon takes no more descriptors from such a client.
bool has_too_many_pending_closes(pid_t client);
// Keeps the kinds that a call has a use for, which all close at once. Any other becomes none.
UniqueFd screened(UniqueFd fd, pid_t client);

// Our end of a socket that a client can send to. Closing it closes the descriptors in any unread
// packets, so if there are such packets, that happens in the background.
class ClientSocket {
public:
    ClientSocket(UniqueFd fd, pid_t client) : fd_(std::move(fd)), client_(client) {}
    ClientSocket(ClientSocket&&) = default;
    ~ClientSocket();

    int get() const { return fd_.get(); }
    pid_t client() const { return client_; }

private:
    UniqueFd fd_;
    pid_t client_;
};

}  // namespace subdevsim
