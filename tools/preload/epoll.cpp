// epoll. A node takes two places in a set. Its own socket, asking for no events, makes the kernel
// check ADD, MOD and DEL, and reports the daemon's death. A flag that only the daemon holds open
// reports readiness, and leaves the set when the daemon closes it. We keep no table, so a set
// survives fork and exec.
#include "tools/preload/epoll.hpp"

#include <sys/epoll.h>

#include "tools/preload/channel.hpp"
#include "tools/preload/deadline.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/epoll_listing.hpp"
#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {
namespace {

constexpr u32 epoll_modes = EPOLLET | EPOLLONESHOT | EPOLLEXCLUSIVE;
constexpr u32 allowed_if_exclusive =
    EPOLLIN | EPOLLOUT | EPOLLERR | EPOLLHUP | EPOLLWAKEUP | EPOLLET | EPOLLEXCLUSIVE;

void drop_entry(int set, int fd) {
    wire::EpollDrop drop{fd, wire::Listing::not_made};
    if (ask_daemon({wire::header_for(drop), fd}).error != ENOTUNIQ) return;
    auto listing = EpollListing::of_set(set);
    drop.listing = listing.state();
    ask_daemon({wire::header_for(drop), fd, listing.payload()});
}

Reply add_entry(int fd, const epoll_event& wanted) {
    wire::EpollAdd add{fd, wire::Listing::not_made, wanted.events & 0xffff, wanted.data.u64};
    const Reply reply = ask_daemon({wire::header_for(add), fd});
    if (reply.error != ENOSPC) return reply;
    auto listing = EpollListing::of_caller();
    add.listing = listing.state();
    return ask_daemon({wire::header_for(add), fd, listing.payload()});
}

// Replaces flags by their nodes' events, and returns how many entries remain.
int translate(epoll_event* events, int count) {
    int kept = 0;
    for (int i = 0; i < count; ++i) {
        epoll_event event = events[i];
        if ((event.data.u64 & ~wire::epoll_id_mask) == flag_mark) {
            const Reply reply = ask_daemon(
                {wire::header_for(wire::EpollReady{event.data.u64 & wire::epoll_id_mask})});
            const auto ready = reply.fields.as<wire::Readiness>();
            if (reply.error || ready.events == 0) continue;
            event = {static_cast<u32>(ready.events), {.u64 = ready.client_data}};
        }
        events[kept++] = event;
    }
    return kept;
}

template <class Wait>
int wait_translated(epoll_event* events, const Deadline& deadline, Wait wait) {
    for (;;) {
        const int count = wait();
        if (count <= 0) return count;
        const int kept = translate(events, count);
        if (kept > 0 || deadline.left_ms() == 0) return kept;
    }
}

}  // namespace

INTERPOSE(int, epoll_ctl, (int set, int operation, int fd, epoll_event* event)) {
    if (!is_node(fd) || (!event && operation != EPOLL_CTL_DEL))
        return NEXT(epoll_ctl)(set, operation, fd, event);

    const epoll_event wanted = operation == EPOLL_CTL_DEL ? epoll_event{} : *event;
    if (wanted.events & EPOLLEXCLUSIVE && wanted.events & ~allowed_if_exclusive)
        return fail(EINVAL);
    epoll_event quiet{wanted.events & epoll_modes, wanted.data};
    if (NEXT(epoll_ctl)(set, operation, fd, &quiet) != 0) return -1;
    if (operation != EPOLL_CTL_ADD) drop_entry(set, fd);
    if (operation == EPOLL_CTL_DEL) return 0;

    const Reply reply = add_entry(fd, wanted);
    if (reply.error == ENODEV) return 0;  // the socket reports the hang-up
    epoll_event flag{EPOLLIN | quiet.events,
                     {.u64 = flag_mark | reply.fields.as<wire::EpollReady>().id}};
    const int result =
        reply.error ? fail(reply.error) : NEXT(epoll_ctl)(set, EPOLL_CTL_ADD, reply.fd, &flag);
    close_quietly(reply.fd);
    if (result != 0) {
        const KeepErrno keep;
        NEXT(epoll_ctl)(set, EPOLL_CTL_DEL, fd, nullptr);
    }
    return result;
}

INTERPOSE(int, epoll_pwait,
          (int set, epoll_event* events, int capacity, int timeout, const sigset_t* mask)) {
    const Deadline deadline = Deadline::in_ms(timeout);
    return wait_translated(events, deadline, [&] {
        return NEXT(epoll_pwait)(set, events, capacity, deadline.left_ms(), mask);
    });
}

INTERPOSE(int, epoll_wait, (int set, epoll_event* events, int capacity, int timeout)) {
    return interposed_epoll_pwait(set, events, capacity, timeout, nullptr);
}

INTERPOSE(int, epoll_pwait2,
          (int set, epoll_event* events, int capacity, const timespec* timeout,
           const sigset_t* mask)) {
    if (!Deadline::is_valid(timeout))
        return NEXT(epoll_pwait2)(set, events, capacity, timeout, mask);
    const Deadline deadline(timeout);
    return wait_translated(events, deadline, [&] {
        timespec left{};
        return NEXT(epoll_pwait2)(set, events, capacity, deadline.left(left), mask);
    });
}

std::optional<long> epoll_syscall(long number, const long* arguments) {
    const auto set = static_cast<int>(arguments[0]);
    auto* events = reinterpret_cast<epoll_event*>(arguments[1]);
    const auto wait = [&](auto timeout) {
        return static_cast<int>(
            kernel(number, set, events, arguments[2], timeout, arguments[4], arguments[5]));
    };
    switch (number) {
    case SYS_epoll_ctl:
        return interposed_epoll_ctl(set, static_cast<int>(arguments[1]),
                                    static_cast<int>(arguments[2]),
                                    reinterpret_cast<epoll_event*>(arguments[3]));
#ifdef SYS_epoll_wait
    case SYS_epoll_wait:
#endif
    case SYS_epoll_pwait: {
        const Deadline deadline = Deadline::in_ms(static_cast<int>(arguments[3]));
        return wait_translated(events, deadline, [&] { return wait(deadline.left_ms()); });
    }
    case SYS_epoll_pwait2: {
        const auto* timeout = reinterpret_cast<const timespec*>(arguments[3]);
        if (!Deadline::is_valid(timeout)) return wait(timeout);
        const Deadline deadline(timeout);
        timespec left{};
        return wait_translated(events, deadline, [&] { return wait(deadline.left(left)); });
    }
    default:
        return std::nullopt;
    }
}

}  // namespace subdevsim::preload
