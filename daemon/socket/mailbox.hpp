#pragma once

#include <unordered_map>

#include "daemon/loop/spinner.hpp"
#include "daemon/socket/socket_files.hpp"
#include "daemon/socket/wire.hpp"

namespace subdevsim {

// The daemon's side of a channel's wire::Mailbox. It watches the memory only for a moment after an
// ioctl that could have come that way.
class Mailbox {
public:
    Mailbox(EventLoop& loop, SocketFiles& files, pid_t client);
    Mailbox(const Mailbox&) = delete;
    Mailbox& operator=(const Mailbox&) = delete;
    ~Mailbox();

    // For the client to map; once.
    UniqueFd take_memory() { return std::move(memory_); }
    // An ioctl has come by socket, with the proof that the client holds this file.
    void note(u32 request, u64 file_key, const std::shared_ptr<OpenFile>& file, pid_t caller);

private:
    void watch();
    void stop_watching();
    // False if the request has to come again by socket.
    bool serve();

    EventLoop& loop_;
    SocketFiles& files_;
    pid_t client_;
    UniqueFd memory_;
    wire::Mailbox* shared_;
    std::unordered_map<u64, std::weak_ptr<OpenFile>> proven_files_;
    Spinner spinner_;
    Timer next_look_;
    u64 last_request_ns_ = 0;
    bool has_served_ = false;
};

}  // namespace subdevsim
