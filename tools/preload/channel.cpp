#include "tools/preload/channel.hpp"

#include <pthread.h>
#include <sys/resource.h>
#include <sys/un.h>

#include <algorithm>
#include <utility>

#include "daemon/loop/spinner.hpp"
#include "daemon/socket/message.hpp"
#include "tools/preload/caller.hpp"
#include "tools/preload/mailbox_client.hpp"
#include "tools/preload/on_unwind.hpp"
#include "tools/preload/overlay.hpp"
#include "tools/preload/vfork.hpp"

namespace subdevsim::preload {

DECLARE_INTERPOSED(ssize_t, recvmsg, (int socket, msghdr* message, int flags));

namespace {

using wire::Header;
using wire::Op;

ssize_t raw_sendmsg(int socket, const msghdr* message, int flags) {
    long result = 0;
    do result = kernel(SYS_sendmsg, socket, message, flags);
    while (result < 0 && errno == EINTR);
    return result;
}

ssize_t raw_recvmsg(int socket, msghdr* message, int flags) {
    return kernel(SYS_recvmsg, socket, message, flags);
}

u64 cookie_of(int fd) {
    u64 cookie = 0;
    socklen_t size = sizeof cookie;
    if (!is_emulated()) {
        kernel(SYS_getsockopt, fd, SOL_SOCKET, SO_COOKIE, &cookie, &size);
        return cookie;
    }
    // QEMU passes on only options of four bytes.
    struct stat status{};
    return kernel(SYS_fstat, fd, &status) == 0 && S_ISSOCK(status.st_mode) ? status.st_ino : 0;
}

// The channel on which this thread sleeps, as far as a signal handler can tell.
struct Sleep {
    int fd;
    u64 cookie;
};
[[gnu::tls_model("initial-exec")]] thread_local Sleep sleep_of_thread;

// The kernel ends a wait before a handler runs, but the daemon hears of the signal only after the
// handler has returned, and never if it jumps away. So the thread's next call tells it.
void end_interrupted_sleep() {
    const Sleep sleep = std::exchange(sleep_of_thread, {});
    if (sleep.cookie == 0 || cookie_of(sleep.fd) != sleep.cookie) return;
    Header header{Op::interrupt};
    iovec parts[] = {{&header, sizeof header}, {}};
    wire::send_packet(raw_sendmsg, sleep.fd, parts, -1, 0);
}

// The kernel does all copying to and from the program's memory, so a bad pointer gives EFAULT.
class Channel {
public:
    bool try_acquire() { return !busy_.exchange(true, std::memory_order_acquire); }
    void release() { busy_.store(false, std::memory_order_release); }

    void disconnect() {
        if (is_intact()) close_quietly(fd_);
        mailbox_.detach();
        cookie_ = 0;
    }

    // Ends the call in flight, and waits until the daemon has let go of it and of its file.
    void abandon() {
        sleep_of_thread = {};
        if (is_intact() && owner_ == getpid() && kernel(SYS_shutdown, fd_, SHUT_WR) == 0) {
            char byte = 0;
            long size = 0;
            do size = kernel(SYS_read, fd_, &byte, 1);
            while (size > 0 || (size < 0 && errno == EINTR));
        }
        disconnect();
    }

    bool belongs_to(pid_t process) const { return owner_ == process; }

    Reply ask(const Request& request) {
        if (request.header.op == Op::ioctl) {
            if (mailbox_.is_due()) mailbox_.attach(ask({{Op::mailbox}}).fd);
            if (const auto reply = mailbox_.ask(request, fd_)) return *reply;
        }
        // The daemon may have been restarted since the channel was last used.
        if (!is_intact() || !send_request(request)) {
            disconnect();
            // A daemon that turns us away hangs up, but leaves its reason to be read.
            if (!connect() || (!send_request(request) && errno != EPIPE))
                return {errno == EMFILE || errno == EACCES || errno == EBADF ? errno : ENODEV};
        }
        return await_reply(request);
    }

private:
    // The program may have closed our descriptor, and reused its number.
    bool is_intact() const { return cookie_ != 0 && cookie_of(fd_) == cookie_; }

    bool connect() {
        sockaddr_un address{AF_UNIX, {}};
        const std::string_view path = socket_path();
        std::memcpy(address.sun_path, path.data(),
                    std::min(path.size(), sizeof address.sun_path - 1));
        fd_ = static_cast<int>(kernel(SYS_socket, AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0));
        if (fd_ < 0) return false;
        fd_ = move_out_of_the_way(fd_);
        cookie_ = cookie_of(fd_);
        owner_ = getpid();
        while (kernel(SYS_connect, fd_, &address, sizeof address) != 0)
            if (errno != EINTR) return false;
        return true;
    }

    bool send(Header header, iovec payload = {}, int fd = -1) const {
        if (emulator_cannot_read(payload)) {
            errno = EFAULT;
            return false;
        }
        if (served_caller) header.acts_for = served_caller->process();
        iovec parts[] = {{&header, sizeof header}, payload};
        return wire::send_packet(raw_sendmsg, fd_, parts, fd, 0) >= 0;
    }

    bool send_request(const Request& request) const {
        return send(request.header, request.in, request.file) ||
               (errno == EFAULT && send(request.header, {}, request.file));
    }

    void serve_fetch(const wire::Fetch& fetch) const {
        iovec memory{reinterpret_cast<void*>(fetch.address), fetch.size};
        bool is_readable = true;
        if (served_caller) {
            const auto copy = served_caller->packet_buffer().first(fetch.size);
            is_readable = served_caller->read(fetch.address, copy);
            memory.iov_base = copy.data();
        }
        if (!is_readable || !send({Op::memory}, memory)) send({Op::memory, EFAULT});
    }

    void serve_fetch(const wire::FetchDescriptor& fetch) const {
        const int fd = served_caller ? served_caller->copy_descriptor(fetch.number) : fetch.number;
        if (!send({Op::descriptor}, {}, fd)) send({Op::descriptor});
        if (served_caller) close_quietly(fd);
    }

    bool serve_store(const wire::Store& store) const {
        const auto receive = [&](u64 address, u64 size) {
            long result = 0;
            do result = kernel(SYS_recvfrom, fd_, address, size, MSG_PEEK * (size != 0), 0, 0);
            while (result < 0 && errno == EINTR);
            return result >= 0;
        };
        // Whether a failed copy consumes the packet varies, so it is copied first and then dropped.
        const auto copy =
            served_caller ? served_caller->packet_buffer().first(store.size) : std::span<u8>{};
        const bool stored =
            receive(served_caller ? reinterpret_cast<u64>(copy.data()) : store.address, store.size);
        receive(0, 0);
        return stored && (!served_caller || served_caller->write(store.address, copy));
    }

    Reply await_reply(const Request& request) {
        bool faulted = false;
        bool signalled = false;
        bool ended_by_handler = false;
        for (;;) {
            Header header;
            iovec parts[] = {{&header, sizeof header}, request.out};
            int fd = -1;
            ssize_t size = 0;
            const auto receive = [&](int flags) {
                // A thread can be cancelled while it sleeps in read, but not in ioctl.
                const bool may_cancel = flags == 0 && request.header.op == Op::read;
                size = wire::receive_packet(may_cancel ? NEXT(recvmsg) : raw_recvmsg, fd_, parts,
                                            fd, flags);
                return size >= 0 || errno != EAGAIN;
            };
            if (!spinner_.spin([&] { return receive(MSG_DONTWAIT); })) {
                sleep_of_thread = {fd_, cookie_};
                receive(0);
                ended_by_handler |= std::exchange(sleep_of_thread, {}).cookie == 0;
            }
            if (size < 0 && errno == ECONNRESET) continue;  // comes once, ahead of what is queued
            if (size < 0 && errno == EINTR) {
                signalled = true;
                send({Op::interrupt});
            } else if (size <= 0) {
                const int error = size < 0 && errno == EFAULT ? EFAULT : ENODEV;
                disconnect();
                return {error};
            } else if (header.op == Op::fetch) {
                serve_fetch(header.fields.as<wire::Fetch>());
            } else if (header.op == Op::fetch_descriptor) {
                serve_fetch(header.fields.as<wire::FetchDescriptor>());
            } else if (header.op == Op::store) {
                faulted |= !serve_store(header.fields.as<wire::Store>());
            } else if (header.op == Op::confirm_stores) {
                send({Op::stored, std::exchange(faulted, false) ? EFAULT : 0});
            } else if (size == sizeof header && !header.error &&
                       emulator_cannot_write(request.out)) {
                close_quietly(fd);
                return {EFAULT};
            } else if (fd == wire::lost_fd) {
                return {EMFILE};
            } else if (header.error == EINTR && ended_by_handler && !signalled) {  // SA_RESTART
                return ask(request);
            } else {
                return {faulted ? EFAULT : header.error, header.fields, fd};
            }
        }
    }

    std::atomic<bool> busy_;
    int fd_ = 0;
    u64 cookie_ = 0;
    pid_t owner_ = 0;
    Spinner spinner_;
    MailboxClient mailbox_;
};

Channel channels[128];

Channel& acquire_channel(Channel& if_all_are_busy) {
    for (Channel& channel : channels)
        if (channel.try_acquire()) return channel;
    return if_all_are_busy;
}

// A child's copy of a channel would hide the parent's death from the daemon.
[[gnu::constructor]] void drop_channels_on_fork() {
    pthread_atfork(nullptr, nullptr, [] {
        const KeepErrno keep;
        for (Channel& channel : channels) {
            channel.disconnect();
            channel.release();
        }
    });
}

}  // namespace

void close_idle_channels() {
    for (Channel& channel : channels) {
        if (!channel.try_acquire()) continue;
        channel.disconnect();
        channel.release();
    }
}

int move_out_of_the_way(int fd) {
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    const long moved =
        kernel(SYS_fcntl, fd, F_DUPFD_CLOEXEC, std::min<rlim_t>(limit.rlim_cur / 2, 700));
    if (moved < 0) return fd;
    close_quietly(fd);
    return static_cast<int>(moved);
}

Reply ask_daemon(const Request& request) {
    const KeepErrno keep;
    end_interrupted_sleep();
    const pid_t self = getpid();
    Channel extra{};
    Channel& channel = borrows_memory(self) ? extra : acquire_channel(extra);
    if (!channel.belongs_to(self)) channel.disconnect();
    const OnUnwind end_call([&] {
        channel.abandon();
        channel.release();
    });
    const Reply reply = channel.ask(request);
    extra.disconnect();
    channel.release();
    return reply;
}

}  // namespace subdevsim::preload
