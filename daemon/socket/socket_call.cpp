#include "daemon/socket/socket_call.hpp"

#include <fcntl.h>

#include "drivers/base/refusal.hpp"

namespace subdevsim {
namespace {

Operation operation_of(const wire::Header& request) {
    if (request.op == wire::Op::read) {
        const auto read = request.fields.as<wire::Read>();
        return {Operation::read, 0, read.address, read.size};
    }
    const auto ioctl = request.fields.as<wire::Ioctl>();
    return {Operation::ioctl, static_cast<u32>(ioctl.request), ioctl.address};
}

std::shared_ptr<OpenFile> file_behind(SocketFiles& files, const UniqueFd& fd) {
    try {
        return files.find(fd.get()).open_file;
    } catch (const Refusal&) {
        return nullptr;
    }
}

}  // namespace

SocketCall::SocketCall(Connection& connection, SocketFiles& files, pid_t pid, const Packet& request,
                       std::function<void()> on_finished)
    : Call(files.find(request.fd.get()).open_file, pid, operation_of(request.header)),
      connection_(connection),
      files_(files),
      on_finished_(std::move(on_finished)),
      nonblocking_((fcntl(request.fd.get(), F_GETFL) & O_NONBLOCK) != 0) {
    const auto argument = request.payload;
    if (!argument.empty())
        supply({address(), argument.size()}, Bytes(argument.begin(), argument.end()));
}

u64 SocketCall::next_part_size() const {
    return std::min<u64>(fetching_->size - fetched_.size(), wire::max_payload);
}

void SocketCall::fetch_next_part() {
    connection_.send(
        wire::header_for(wire::Fetch{fetching_->address + fetched_.size(), next_part_size()}));
}

void SocketCall::on_memory_needed(Range range) {
    fetching_ = range;
    fetched_.clear();
    fetch_next_part();
}

void SocketCall::on_descriptor_needed(int number) {
    fetching_descriptor_ = number;
    connection_.send(wire::header_for(wire::FetchDescriptor{number}));
}

void SocketCall::on_file_needed(int number) {
    wants_its_file_ = true;
    on_descriptor_needed(number);
}

void SocketCall::on_store_needed(const Store& store) {
    awaits_confirmation_ = true;
    connection_.send_store(store);
    connection_.send({wire::Op::confirm_stores});
}

bool SocketCall::receive(Packet& packet) {
    if (packet.header.op == wire::Op::interrupt) {
        interrupt();
        return true;
    }
    if (packet.header.op == wire::Op::descriptor && fetching_descriptor_) {
        if (std::exchange(wants_its_file_, false)) supply_file(file_behind(files_, packet.fd));
        supply(*std::exchange(fetching_descriptor_, std::nullopt), std::move(packet.fd));
        run();
        return true;
    }
    if (packet.header.op == wire::Op::stored && std::exchange(awaits_confirmation_, false)) {
        confirm_store(packet.header.error == 0);
        run();
        return true;
    }
    if (packet.header.op != wire::Op::memory || !fetching_) return false;

    const Range range = *fetching_;
    if (packet.header.error) {
        supply(range, std::nullopt);
    } else {
        if (packet.payload.size() != next_part_size()) return false;
        fetched_.insert(fetched_.end(), packet.payload.begin(), packet.payload.end());
        if (fetched_.size() < range.size) {
            fetch_next_part();
            return true;
        }
        supply(range, std::move(fetched_));
    }
    fetching_.reset();
    run();
    return true;
}

void SocketCall::on_answer(Answer answer) {
    wire::Header done{wire::Op::done, answer.error};
    if (operation().kind == Operation::read) {  // the client has the data already
        const size_t size = answer.stores.empty() ? 0 : answer.stores.front().bytes.size();
        done.fields = wire::Fields::of(wire::Length{size});
    } else {
        for (const Store& store : answer.stores) connection_.send_store(store);
        done.fields = wire::Fields::of(
            wire::HandedOut{answer.handout.argument_offset, answer.handout.close_on_exec});
    }
    connection_.send(done, answer.argument, std::move(answer.handout.fd));
    const auto on_finished = std::move(on_finished_);
    on_finished();
}

}  // namespace subdevsim
