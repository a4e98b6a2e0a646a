#pragma once

#include <deque>

#include "daemon/loop/client_descriptors.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/socket/wire.hpp"
#include "drivers/core/call/call.hpp"

namespace subdevsim {

struct Packet {
    wire::Header header;
    std::span<const u8> payload;
    UniqueFd fd;
};

// The daemon's end of a channel. It never blocks: what the client has not read yet waits here.
class Connection {
public:
    // `on_closed` comes when the client has gone or broken the protocol, and may delete this.
    Connection(EventLoop& loop, ClientSocket socket, std::function<bool(Packet&)> on_packet,
               std::function<void()> on_closed);

    void send(const wire::Header& header, std::span<const u8> payload = {}, UniqueFd fd = {});
    void send_store(const Store& store);
    // Both sides then see a hang-up.
    void hang_up();
    // From now on an `attach` packet keeps a descriptor of any kind, which `on_packet` must take.
    void allow_attachments() { allows_attachments_ = true; }

private:
    struct Outgoing {
        Bytes head;
        Store body;
        UniqueFd fd;
    };

    void enqueue(Outgoing packet);
    void flush();
    void listen_for(u32 events);
    void on_events(u32 events);

    EventLoop& loop_;
    ClientSocket socket_;
    std::function<bool(Packet&)> on_packet_;
    std::function<void()> on_closed_;
    std::deque<Outgoing> outgoing_;
    u32 events_ = 0;
    bool allows_attachments_ = false;
    Watch watch_;
};

}  // namespace subdevsim
