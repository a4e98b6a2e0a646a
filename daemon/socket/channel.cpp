#include "daemon/socket/channel.hpp"

#include <sys/mman.h>

#include "drivers/base/refusal.hpp"

namespace subdevsim {

using wire::Op;

Channel::Channel(Services services, UniqueFd socket, const ucred& peer, bool administrator,
                 std::function<void()> on_closed)
    : services_(services),
      peer_(peer),
      administrator_(administrator),
      charge_(services.loop.quotas().charge(peer.pid, Resource::channels)),
      connection_(
          services.loop, std::move(socket), [this](Packet& packet) { return on_packet(packet); },
          std::move(on_closed)) {}

bool Channel::on_packet(Packet& packet) {
    if (call_) return call_->receive(packet);
    if (packet.header.op == Op::interrupt) return true;  // it crossed the answer

    services_.files.reap_closed();
    Result result;
    try {
        if (packet.header.op == Op::ioctl || packet.header.op == Op::read) {
            start_call(packet);
            return true;
        }
        result = serve(packet);
    } catch (const Refusal& refusal) {
        result.error = refusal.error();
    } catch (const std::system_error&) {
        result.error = ENOMEM;
    }
    packet.fd.reset();
    services_.loop.deliver_wakeups();
    connection_.send({.op = Op::done, .error = result.error, .a = result.a, .b = result.b}, {},
                     std::move(result.fd));
    return true;
}

void Channel::start_call(Packet& packet) {
    call_ = std::make_unique<SocketCall>(connection_, services_.files, peer_.pid, packet,
                                         [this] { call_.reset(); });
    if (mailbox_ && packet.header.op == Op::ioctl)
        mailbox_->note(call_->request(), packet.header.c, call_->file());
    packet.fd.reset();  // or the client's close(), right after the answer, would not be the last
    call_->run();
}

Channel::Result Channel::serve(const Packet& packet) {
    const wire::Header& request = packet.header;
    SocketFiles& files = services_.files;
    const auto events = static_cast<u32>(request.a);
    switch (request.op) {
    case Op::open: {
        if (request.a == makedev(wire::udmabuf_major, wire::udmabuf_minor))
            return {.fd = SocketFiles::open_nameplate(request.a, static_cast<int>(request.b))};
        Node* node = services_.machine.find_node(request.a);
        if (!node) refuse(ENXIO, "there is no such node");
        return {.fd = files.open(*node, static_cast<int>(request.b), peer_.pid)};
    }
    case Op::map: {
        const bool shared = (request.c >> 32 & MAP_SHARED) != 0;
        return {
            .fd = files.find(packet.fd.get())
                      .open_file->map({request.a, request.b, static_cast<int>(request.c), shared})};
    }
    case Op::lock_file:
        return {.fd = files.lock_file(files.find(packet.fd.get()))};
    case Op::monitor:
        return {.fd = services_.uevents.add_monitor(request.a != 0, peer_.pid)};
    case Op::mailbox:
        return {.fd = mailbox_.emplace(services_.loop, files, peer_.pid).take_memory()};
    case Op::command:
        return run_command(packet.payload);
    case Op::poll: {
        auto& file = files.find(packet.fd.get());
        const u32 ready = file.open_file->poll(events, peer_.pid);
        if (ready || !request.b) return {ready};
        return {.fd = files.poll_flag(file, events)};
    }
    case Op::epoll_add: {
        auto& file = files.find(packet.fd.get());
        file.open_file->poll(events, peer_.pid);
        const auto& entry = files.add_epoll_entry(file, request.c, events, request.b);
        return {.a = entry.id, .fd = entry.flag.share()};
    }
    case Op::epoll_drop:
        files.find(packet.fd.get()).epoll_entries.erase(request.c);
        return {};
    case Op::epoll_ready: {
        const auto entry = files.find_epoll_entry(request.a);
        return {entry->flag.ready(), entry->client_data};
    }
    default:
        refuse(EPROTO, "that is not a request");
    }
}

Channel::Result Channel::run_command(std::span<const u8> payload) {
    const auto words = split({reinterpret_cast<const char*>(payload.data()), payload.size()}, '\0');
    Result result;
    std::string text;
    try {
        text = services_.control.execute({words.begin(), words.end()}, administrator_);
    } catch (const std::runtime_error& error) {
        text = error.what();
        result.error = EINVAL;
    }
    result.fd.reset(checked(memfd_create("subdevsim-reply", MFD_CLOEXEC), "cannot make a reply"));
    result.a = static_cast<u64>(
        checked(write(result.fd.get(), text.data(), text.size()), "cannot write a reply"));
    return result;
}

}  // namespace subdevsim
