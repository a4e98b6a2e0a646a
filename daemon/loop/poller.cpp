#include "daemon/loop/poller.hpp"

#include <algorithm>
#include <array>

namespace subdevsim {

Poller::Poller(Host& host)
    : host_(host), epoll_(checked(epoll_create1(EPOLL_CLOEXEC), "cannot create an epoll set")) {}

Watch Poller::watch(int fd, u32 events, Handler handler) {
    const u64 key = ++last_key_;
    epoll_event event{events, {.u64 = key}};
    checked(epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, fd, &event), "cannot watch a descriptor");
    handlers_[key] = std::make_shared<Handler>(std::move(handler));
    return Watch([this, fd, key] {
        epoll_ctl(epoll_.get(), EPOLL_CTL_DEL, fd, nullptr);
        handlers_.erase(key);
    });
}

int Poller::dispatch(int timeout_ms) {
    std::array<epoll_event, 64> events;
    const int count = epoll_wait(fd(), events.data(), events.size(), timeout_ms);
    for (int i = 0; i < count; ++i) {
        const epoll_event event = events[static_cast<size_t>(i)];
        // An earlier handler may have dropped this watch, and a handler may drop its own.
        const auto found = handlers_.find(u64{event.data.u64});
        if (found == handlers_.end()) continue;
        const auto handler = found->second;
        host_.guarded("the event loop", [&] { (*handler)(event.events); });
    }
    return std::max(count, 0);
}

}  // namespace subdevsim
