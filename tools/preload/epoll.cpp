// epoll. A node takes two places in a set. Its own socket, asking for no events, makes the kernel
// check ADD, MOD and DEL, and reports the daemon's death. A flag that only the daemon holds open
// reports readiness, and leaves the set when the daemon closes it. We keep no table, so a set
// survives fork and exec.
#include <sys/epoll.h>

#include "tools/preload/channel.hpp"
#include "tools/preload/deadline.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {
namespace {

// No pointer and no small number starts like this.
constexpr u64 flag_mark = 0xd5b5de0000000000;
constexpr u32 epoll_modes = EPOLLET | EPOLLONESHOT;

u64 entry_key(int set, int fd) {
    return (static_cast<u64>(getpid()) << 40) ^ (static_cast<u64>(set) << 20) ^
           static_cast<u64>(fd);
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
    epoll_event quiet{wanted.events & epoll_modes, wanted.data};
    if (NEXT(epoll_ctl)(set, operation, fd, &quiet) != 0) return -1;
    if (operation == EPOLL_CTL_DEL) {
        ask_daemon({wire::header_for(wire::EpollDrop{entry_key(set, fd)}), fd});
        return 0;
    }

    const wire::EpollAdd entry{entry_key(set, fd), wanted.events & 0xffff, wanted.data.u64};
    const Reply reply = ask_daemon({wire::header_for(entry), fd});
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
    const Deadline deadline(timeout);
    return wait_translated(events, deadline, [&] {
        timespec left{};
        return NEXT(epoll_pwait2)(set, events, capacity, deadline.left(left), mask);
    });
}

}  // namespace subdevsim::preload
