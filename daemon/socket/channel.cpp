#include "daemon/socket/channel.hpp"

#include <sys/mman.h>

#include "drivers/base/refusal.hpp"

namespace subdevsim {

using wire::Fields;
using wire::Op;

namespace {

std::string_view payload_text(const Packet& packet) {
    return {reinterpret_cast<const char*>(packet.payload.data()), packet.payload.size()};
}

}  // namespace

Channel::Channel(Services services, ClientSocket socket, bool administrator,
                 std::function<void()> on_closed)
    : services_(services),
      client_(socket.client()),
      caller_(client_),
      administrator_(administrator),
      charge_(services.loop.quotas().charge(client_, Resource::channels)),
      connection_(
          services.loop, std::move(socket), [this](Packet& packet) { return on_packet(packet); },
          std::move(on_closed)) {
    if (administrator_) connection_.allow_attachments();
}

bool Channel::on_packet(Packet& packet) {
    if (packet.header.op == Op::attach) {
        if (administrator_)
            attachments_.add(std::string(payload_text(packet)), std::move(packet.fd));
        return true;
    }
    if (command_) return false;  // a client makes one request at a time
    if (call_) return call_->receive(packet);
    if (packet.header.op == Op::interrupt) return true;  // it crossed the answer

    services_.files.reap_closed();
    Result result;
    try {
        act_for(administrator_ && packet.header.acts_for > 0 ? packet.header.acts_for : client_);
        if (packet.header.op == Op::ioctl || packet.header.op == Op::read) {
            start_call(packet);
            return true;
        }
        if (packet.header.op == Op::command) {
            packet.fd.reset();
            start_command(packet);
            return true;
        }
        result = serve(packet);
    } catch (const Refusal& refusal) {
        result.error = refusal.error();
    } catch (const std::system_error&) {
        result.error = ENOMEM;
    } catch (const std::bad_alloc&) {
        result.error = ENOMEM;
    } catch (...) {
        services_.loop.log_exception("a request");
        result.error = EIO;
    }
    call_.reset();  // one may have been made, but not started
    packet.fd.reset();
    services_.loop.deliver_wakeups();
    connection_.send({Op::done, result.error, result.fields}, {}, std::move(result.fd));
    return true;
}

// A supervisor's channel counts against the process whose call it carries.
void Channel::act_for(pid_t caller) {
    if (caller == caller_) return;
    charge_ = services_.loop.quotas().charge(caller, Resource::channels);
    caller_ = caller;
}

void Channel::start_call(Packet& packet) {
    call_ = std::make_unique<SocketCall>(connection_, services_.files, caller_, packet,
                                         [this] { call_.reset(); });
    if (mailbox_ && packet.header.op == Op::ioctl)
        mailbox_->note(call_->request(), packet.header.fields.as<wire::Ioctl>().file_key,
                       call_->file(), caller_);
    packet.fd.reset();  // or the client's close(), right after the answer, would not be the last
    call_->run();
}

Channel::Result Channel::serve(const Packet& packet) {
    const Fields& fields = packet.header.fields;
    SocketFiles& files = services_.files;
    switch (packet.header.op) {
    case Op::open: {
        const auto request = fields.as<wire::Open>();
        const auto flags = static_cast<int>(request.flags);
        if (request.rdev == makedev(wire::udmabuf_major, wire::udmabuf_minor) ||
            major(request.rdev) == wire::dma_heap_major)
            return {.fd = SocketFiles::open_nameplate(request.rdev, flags)};
        Node* node = services_.machine.find_node(request.rdev);
        if (!node) refuse(ENXIO, "there is no such node");
        return {.fd = files.open(*node, flags, caller_)};
    }
    case Op::map: {
        const auto request = fields.as<wire::Map>();
        const bool shared = (request.flags & MAP_SHARED) != 0;
        OpenFile& file = *files.find(packet.fd.get()).open_file;
        return {.fd = file.map({request.offset, request.length, request.protection, shared})};
    }
    case Op::lock_file:
        return {.fd = files.lock_file(files.find(packet.fd.get()))};
    case Op::monitor: {
        const bool from_kernel = fields.as<wire::Monitor>().from_kernel != 0;
        return {.fd = services_.uevents.add_monitor(from_kernel, caller_)};
    }
    case Op::mailbox:
        return {.fd = mailbox_.emplace(services_.loop, files, client_).take_memory()};
    case Op::poll: {
        const auto request = fields.as<wire::Poll>();
        auto& file = files.find(packet.fd.get());
        const u32 ready = file.open_file->poll(request.events, caller_);
        if (ready || !request.will_wait) return {Fields::of(wire::Readiness{ready})};
        return {.fd = files.poll_flag(file, request.events)};
    }
    case Op::epoll_add: {
        const auto request = fields.as<wire::EpollAdd>();
        auto& file = files.find(packet.fd.get());
        file.open_file->poll(static_cast<u32>(request.events), caller_);
        const auto& entry = files.add_epoll_entry(file, request, packet.payload, caller_);
        return {Fields::of(wire::EpollReady{entry.id}), entry.flag.share()};
    }
    case Op::epoll_drop:
        SocketFiles::drop_epoll_entry(files.find(packet.fd.get()), fields.as<wire::EpollDrop>(),
                                      packet.payload);
        return {};
    case Op::epoll_ready: {
        const auto entry = files.find_epoll_entry(fields.as<wire::EpollReady>().id);
        return {Fields::of(wire::Readiness{entry->flag.ready(), entry->client_data})};
    }
    default:
        refuse(EPROTO, "that is not a request");
    }
}

void Channel::start_command(const Packet& packet) {
    const auto words = split(payload_text(packet), '\0');
    command_ = services_.control.execute(
        {{words.begin(), words.end()}, std::move(attachments_), administrator_},
        [this](const ControlService::Answer& answer) { send_answer(answer); });
}

void Channel::send_answer(const ControlService::Answer& answer) {
    command_.reset();
    services_.loop.deliver_wakeups();
    UniqueFd file(memfd_create("subdevsim-reply", MFD_CLOEXEC));
    if (!file ||
        write(file.get(), answer.text.data(), answer.text.size()) != std::ssize(answer.text))
        return connection_.send({Op::done, ENOMEM});
    connection_.send({Op::done, answer.error, Fields::of(wire::Length{answer.text.size()})}, {},
                     std::move(file));
}

}  // namespace subdevsim
