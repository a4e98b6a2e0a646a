// poll and select. The daemon says what a node is ready for, and gives us a flag to sleep on.
#include "tools/preload/polling.hpp"

#include <alloca.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/select.h>

#include <algorithm>
#include <csignal>
#include <span>
#include <utility>

#include "tools/preload/channel.hpp"
#include "tools/preload/deadline.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/forward.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/on_unwind.hpp"

namespace subdevsim::preload {

DECLARE_INTERPOSED(int, ppoll, (pollfd*, nfds_t, const timespec*, const sigset_t*));

namespace {

bool has_node(std::span<const pollfd> fds) {
    return std::ranges::any_of(fds, [](const pollfd& entry) { return is_node(entry.fd); });
}

// One sleep, on the foreign descriptors and on a flag for each node. Returns how many are ready.
int poll_once(std::span<pollfd> fds, pollfd* stand_ins, const timespec* timeout,
              const sigset_t* mask) {
    const timespec at_once{};
    std::ranges::copy(fds, stand_ins);
    const OnUnwind close_flags([&] {
        for (size_t i = 0; i < fds.size(); ++i)
            if (stand_ins[i].fd != fds[i].fd) close_quietly(stand_ins[i].fd);
    });
    for (size_t i = 0; i < fds.size(); ++i) {
        fds[i].revents = 0;
        if (!is_node(fds[i].fd)) continue;
        const bool sleeps = !timeout || timeout->tv_sec != 0 || timeout->tv_nsec != 0;
        const Reply reply = ask_daemon(
            {wire::header_for(wire::Poll{static_cast<u16>(fds[i].events), sleeps}), fds[i].fd});
        const u64 events = reply.fields.as<wire::Readiness>().events;
        fds[i].revents = static_cast<short>(reply.error ? POLLERR | POLLHUP : events);
        stand_ins[i] = {reply.fd, POLLIN, 0};
        if (fds[i].revents) timeout = &at_once;
    }
    const int result = NEXT(ppoll)(stand_ins, fds.size(), timeout, mask);
    int ready = 0;
    for (size_t i = 0; i < fds.size(); ++i) {
        if (stand_ins[i].fd != fds[i].fd)
            close_quietly(std::exchange(stand_ins[i].fd, fds[i].fd));
        else if (result > 0)
            fds[i].revents = stand_ins[i].revents;
        ready += fds[i].revents != 0;
    }
    if (ready > 0 || result == 0) return ready;
    return result < 0 ? -1 : fail(EAGAIN);
}

int poll_with_nodes(std::span<pollfd> fds, const Deadline& deadline, const sigset_t* mask) {
    auto* stand_ins = static_cast<pollfd*>(alloca(fds.size_bytes()));
    for (;;) {
        timespec left{};
        const int ready = poll_once(fds, stand_ins, deadline.left(left), mask);
        if (ready >= 0 || errno != EAGAIN) return ready;  // EAGAIN: a flag rose, so ask again
    }
}

bool is_open(int fd) {
    const KeepErrno keep;
    return kernel(SYS_fcntl, fd, F_GETFD) >= 0;
}

struct SelectSet {
    fd_set* set;
    short asks;
    short accepts;

    // Without FD_ISSET's bound: a set may be larger than fd_set.
    bool has(int fd) const { return set && (words()[fd / 64] >> fd % 64 & 1) != 0; }
    void remove(int fd) const { words()[fd / 64] &= ~(u64{1} << fd % 64); }
    u64* words() const { return reinterpret_cast<u64*>(set); }
};

class Selection {
public:
    Selection(int limit, fd_set* in, fd_set* out, fd_set* priority)
        // Programs pass the descriptor limit with an ordinary set; the kernel stops at its table.
        : limit_(limit > FD_SETSIZE && !is_open(limit - 1) ? FD_SETSIZE : limit),
          sets_{{in, POLLIN | POLLRDNORM, POLLIN | POLLRDNORM | POLLHUP | POLLERR},
                {out, POLLOUT | POLLWRNORM, POLLOUT | POLLWRNORM | POLLERR},
                {priority, POLLPRI, POLLPRI}} {}

    bool has_node() const {
        for (int fd = 0; fd < limit_; ++fd)
            if (events(fd) && is_node(fd)) return true;
        return false;
    }

    int wait(const Deadline& deadline, const sigset_t* mask) const {
        size_t count = 0;
        for (int fd = 0; fd < limit_; ++fd) count += events(fd) != 0;
        const std::span fds(static_cast<pollfd*>(alloca(count * sizeof(pollfd))), count);
        count = 0;
        for (int fd = 0; fd < limit_; ++fd)
            if (events(fd)) fds[count++] = {fd, events(fd), 0};

        for (;;) {
            const int polled = poll_with_nodes(fds, deadline, mask);
            if (polled < 0) return -1;
            if (std::ranges::any_of(fds,
                                    [](const pollfd& entry) { return entry.revents & POLLNVAL; }))
                return fail(EBADF);
            if (polled == 0 ||
                std::ranges::any_of(fds, [&](const pollfd& entry) { return counts(entry); }))
                return report(fds);
            // An error does not end a wait for exceptions alone, and would make poll spin.
            for (pollfd& entry : fds)
                if (entry.revents) entry.fd = ~entry.fd;
        }
    }

private:
    short events(int fd) const {
        int asked = 0;
        for (const SelectSet& set : sets_) asked |= set.has(fd) ? set.asks : 0;
        return static_cast<short>(asked);
    }

    bool counts(const pollfd& entry) const {
        return std::ranges::any_of(sets_, [&](const SelectSet& set) {
            return entry.revents & set.accepts && set.has(entry.fd);
        });
    }

    int report(std::span<const pollfd> fds) const {
        int ready = 0;
        for (const pollfd& entry : fds) {
            const int fd = entry.fd < 0 ? ~entry.fd : entry.fd;
            for (const SelectSet& set : sets_) {
                if (set.has(fd) && !(entry.revents & set.accepts)) set.remove(fd);
                ready += set.has(fd);
            }
        }
        return ready;
    }

    int limit_;
    SelectSet sets_[3];
};

// Unlike libc's ppoll and pselect, the kernel's say how much time is left.
template <class Wait>
long wait_and_count_down(timespec* timeout, const sigset_t* mask, long mask_size, Wait wait) {
    if (!Deadline::is_valid(timeout) || (mask && mask_size != _NSIG / 8)) return fail(EINVAL);
    const Deadline deadline(timeout);
    const int ready = wait(deadline, mask);
    if (timeout) deadline.left(*timeout);
    return ready;
}

}  // namespace

INTERPOSE(int, ppoll, (pollfd * fds, nfds_t count, const timespec* timeout, const sigset_t* mask)) {
    if (!fds || !has_node({fds, count}) || !Deadline::is_valid(timeout))
        return NEXT(ppoll)(fds, count, timeout, mask);
    return poll_with_nodes({fds, count}, Deadline(timeout), mask);
}

INTERPOSE(int, poll, (pollfd * fds, nfds_t count, int timeout)) {
    if (!fds || !has_node({fds, count})) return NEXT(poll)(fds, count, timeout);
    return poll_with_nodes({fds, count}, Deadline::in_ms(timeout), nullptr);
}

INTERPOSE(int, __poll_chk, (pollfd * fds, nfds_t count, int timeout, size_t capacity)) {
    if (count > capacity / sizeof *fds) return NEXT(__poll_chk)(fds, count, timeout, capacity);
    return interposed_poll(fds, count, timeout);
}

INTERPOSE(int, __ppoll_chk,
          (pollfd * fds, nfds_t count, const timespec* timeout, const sigset_t* mask,
           size_t capacity)) {
    if (count > capacity / sizeof *fds)
        return NEXT(__ppoll_chk)(fds, count, timeout, mask, capacity);
    return interposed_ppoll(fds, count, timeout, mask);
}

INTERPOSE(int, pselect,
          (int limit, fd_set* in, fd_set* out, fd_set* priority, const timespec* timeout,
           const sigset_t* mask)) {
    const Selection selection(limit, in, out, priority);
    if (!selection.has_node() || !Deadline::is_valid(timeout))
        return NEXT(pselect)(limit, in, out, priority, timeout, mask);
    return selection.wait(Deadline(timeout), mask);
}

INTERPOSE(int, select, (int limit, fd_set* in, fd_set* out, fd_set* priority, timeval* timeout)) {
    const Selection selection(limit, in, out, priority);
    if (!selection.has_node()) return NEXT(select)(limit, in, out, priority, timeout);
    if (timeout && (timeout->tv_sec < 0 || timeout->tv_usec < 0)) return fail(EINVAL);
    timespec left = timeout ? timespec{timeout->tv_sec, timeout->tv_usec * 1000} : timespec{};
    const Deadline deadline(timeout ? &left : nullptr);
    const int ready = selection.wait(deadline, nullptr);
    if (deadline.left(left)) *timeout = {left.tv_sec, left.tv_nsec / 1000};
    return ready;
}

std::optional<long> polling_syscall(long number, const long* arguments) {
    const auto polled = [&] {
        return std::span(from_register<pollfd*>(arguments[0]),
                         arguments[0] ? from_register<u32>(arguments[1]) : 0);
    };
    const auto selected = [&] {
        return Selection(from_register<int>(arguments[0]), from_register<fd_set*>(arguments[1]),
                         from_register<fd_set*>(arguments[2]),
                         from_register<fd_set*>(arguments[3]));
    };
    switch (number) {
#ifdef SYS_poll
    case SYS_poll:
        if (!has_node(polled())) return std::nullopt;
        return forward_to(interposed_poll, arguments);
    case SYS_select:
        if (!selected().has_node()) return std::nullopt;
        return forward_to(interposed_select, arguments);
#endif
    case SYS_ppoll:
        if (!has_node(polled())) return std::nullopt;
        return wait_and_count_down(from_register<timespec*>(arguments[2]),
                                   from_register<sigset_t*>(arguments[3]), arguments[4],
                                   [&](const Deadline& deadline, const sigset_t* mask) {
                                       return poll_with_nodes(polled(), deadline, mask);
                                   });
    case SYS_pselect6: {
        if (!selected().has_node()) return std::nullopt;
        struct SizedMask {
            const sigset_t* mask;
            long size;
        };
        const SizedMask sized =
            arguments[5] ? *from_register<SizedMask*>(arguments[5]) : SizedMask{};
        return wait_and_count_down(from_register<timespec*>(arguments[4]), sized.mask, sized.size,
                                   [&](const Deadline& deadline, const sigset_t* mask) {
                                       return selected().wait(deadline, mask);
                                   });
    }
    default:
        return std::nullopt;
    }
}

}  // namespace subdevsim::preload
