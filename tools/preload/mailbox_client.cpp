#include "tools/preload/mailbox_client.hpp"

#include <linux/ioctl.h>
#include <poll.h>
#include <sys/mman.h>

#include <cstring>

#include "daemon/loop/spinner.hpp"
#include "tools/preload/caller.hpp"
#include "tools/preload/emulation.hpp"
#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {
namespace {

// A bad pointer has to give EFAULT, which the socket sees to.
bool is_writable(u64 address, u64 size) {
    constexpr u64 page_start = ~u64{4095};  // larger pages make madvise refuse, which is safe
    const auto our_page = reinterpret_cast<u64>(__builtin_frame_address(0)) & page_start;
    if ((address & page_start) == our_page && ((address + size - 1) & page_start) == our_page)
        return true;
    // QEMU ignores this advice.
    if (is_emulated()) return !emulator_cannot_write({reinterpret_cast<void*>(address), size});
    return kernel(SYS_madvise, address & page_start, (address & ~page_start) + size,
                  MADV_POPULATE_WRITE) == 0;
}

bool hangs_up_soon(int socket) {
    pollfd connection{socket, 0, 0};
    timespec moment{0, Spinner::moment_ns};
    return kernel(SYS_ppoll, &connection, 1, &moment, 0, 0) > 0;
}

}  // namespace

void MailboxClient::attach(int memory) {
    if (memory < 0) return;
    const long mapped =
        kernel(SYS_mmap, 0, sizeof *shared_, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
    close_quietly(memory);
    if (mapped != -1) shared_ = reinterpret_cast<wire::Mailbox*>(mapped);
}

void MailboxClient::detach() {
    if (shared_) kernel(SYS_munmap, shared_, sizeof *shared_);
    *this = {};
}

std::optional<Reply> MailboxClient::ask(const Request& request, int socket) {
    using Turn = wire::Mailbox::Turn;
    const auto ioctl = request.header.fields.as<wire::Ioctl>();
    const size_t size = _IOC_SIZE(ioctl.request);
    void* argument = request.out.iov_len ? request.out.iov_base : request.in.iov_base;
    if (!shared_ || !shared_->is_watched || size == 0 || size > sizeof shared_->argument ||
        !argument || !(served_caller || is_writable(ioctl.address, size)))
        return std::nullopt;
    std::memcpy(shared_->argument, argument, size);
    shared_->request = static_cast<u32>(ioctl.request);
    shared_->file_key = ioctl.file_key;
    shared_->turn = Turn::asked;

    const u64 patience = Spinner::now_ns() + Spinner::moment_ns;
    for (Turn turn = Turn::asked; turn != Turn::answered; turn = shared_->turn) {
        if (turn == Turn::declined) return std::nullopt;
        const bool is_late = Spinner::now_ns() > patience;
        if (turn == Turn::asked && (is_late || !shared_->is_watched)) {
            if (shared_->turn.compare_exchange_strong(turn, Turn::idle)) return std::nullopt;
        } else if (is_late && hangs_up_soon(socket)) {
            return Reply{ENODEV};
        }
    }
    std::memcpy(argument, shared_->argument, std::min<size_t>(shared_->returned_size, size));
    return Reply{shared_->error};
}

}  // namespace subdevsim::preload
