#include "daemon/socket/connection.hpp"

#include <algorithm>
#include <array>

#include "daemon/socket/message.hpp"

namespace subdevsim {

Connection::Connection(EventLoop& loop, ClientSocket socket, std::function<bool(Packet&)> on_packet,
                       std::function<void()> on_closed)
    : loop_(loop),
      socket_(std::move(socket)),
      on_packet_(std::move(on_packet)),
      on_closed_(std::move(on_closed)) {
    listen_for(EPOLLIN);
}

void Connection::listen_for(u32 events) {
    if (std::exchange(events_, events) == events) return;
    watch_.reset();
    watch_ = loop_.watch(socket_.get(), events, [this](u32 ready) { on_events(ready); });
}

void Connection::on_events(u32 events) {
    if (events == EPOLLOUT) {
        if (loop_.guarded("an answer", [this] { flush(); })) return;
        return hang_up();
    }
    static std::array<u8, wire::max_payload> payload;
    Packet packet;
    iovec parts[] = {{&packet.header, sizeof packet.header}, {payload.data(), payload.size()}};
    int fd = -1;
    const ssize_t size = wire::receive_packet(recvmsg, socket_.get(), parts, fd, MSG_DONTWAIT);
    const bool is_whole =
        size >= ssize_t{sizeof packet.header} && packet.header.version == wire::protocol;
    const bool is_attachment =
        allows_attachments_ && is_whole && packet.header.op == wire::Op::attach;
    if (fd >= 0)
        packet.fd = is_attachment ? UniqueFd(fd) : screened(UniqueFd(fd), socket_.client());
    if (size < 0 && errno == EAGAIN && events == EPOLLIN) return;

    const bool is_turned_away =
        fd >= 0 && !packet.fd && has_too_many_pending_closes(socket_.client());
    if (!is_turned_away && is_whole) {
        packet.payload = std::span(payload).first(static_cast<size_t>(size) - sizeof packet.header);
        bool is_served = false;
        loop_.guarded("a request", [&] { is_served = on_packet_(packet); });
        if (is_served) return;
    }
    const auto on_closed = on_closed_;
    on_closed();
}

void Connection::send(const wire::Header& header, std::span<const u8> payload, UniqueFd fd) {
    Bytes head(sizeof header + payload.size());
    std::memcpy(head.data(), &header, sizeof header);
    std::ranges::copy(payload, head.begin() + sizeof header);
    enqueue({std::move(head), {}, std::move(fd)});
}

void Connection::send_store(const Store& store) {
    for (size_t offset = 0; offset < store.bytes.size(); offset += wire::max_payload) {
        const auto part =
            store.bytes.subspan(offset, std::min(wire::max_payload, store.bytes.size() - offset));
        send(wire::header_for(wire::Store{store.address + offset, part.size()}));
        enqueue({{}, {0, part, store.owner}, {}});
    }
}

void Connection::hang_up() {
    shutdown(socket_.get(), SHUT_RDWR);
}

void Connection::enqueue(Outgoing packet) {
    outgoing_.push_back(std::move(packet));
    if (outgoing_.size() == 1) flush();
}

void Connection::flush() {
    for (; !outgoing_.empty(); outgoing_.pop_front()) {
        Outgoing& next = outgoing_.front();
        iovec parts[] = {{next.head.data(), next.head.size()},
                         {const_cast<u8*>(next.body.bytes.data()), next.body.bytes.size()}};
        if (wire::send_packet(sendmsg, socket_.get(), parts, next.fd.get(), MSG_DONTWAIT) >= 0)
            continue;
        if (errno == EAGAIN) break;
        hang_up();
    }
    // No new request is read until the last answer is out, which bounds the queue.
    listen_for(outgoing_.empty() ? EPOLLIN : EPOLLOUT);
}

}  // namespace subdevsim
