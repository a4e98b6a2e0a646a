#include "daemon/loop/event_loop.hpp"

#include <sys/timerfd.h>

#include <array>
#include <cstdio>

#include "daemon/loop/spinner.hpp"
#include "drivers/base/clock.hpp"

namespace subdevsim {

Poller::Poller() : epoll_(checked(epoll_create1(EPOLL_CLOEXEC), "cannot create an epoll set")) {}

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
        (*handler)(event.events);
    }
    return std::max(count, 0);
}

EventLoop::EventLoop()
    : alarm_(checked(timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK),
                     "cannot create a timer")),
      alarm_watch_(watch(alarm_.get(), EPOLLIN | EPOLLET, [](u32) {})),
      worker_watch_(watch(worker_.fd(), EPOLLIN, [this](u32) { worker_.finish_jobs(); })),
      side_jobs_watch_(watch(side_jobs_.fd(), EPOLLIN, [this](u32) { side_jobs_.finish_jobs(); })) {
}

void EventLoop::run() {
    wire::Spinner spinner;
    while (!stopped_) {
        if (run_timers())
            poller_.dispatch(0);
        else if (!spinner.spin([this] { return poller_.dispatch(0) > 0; }))
            poller_.dispatch(-1);
        deliver_wakeups();
    }
}

bool EventLoop::run_timers() {
    const u64 now = timers_.empty() ? 0 : monotonic_ns();
    // Those that the callbacks add wait a turn, so that clients are served in between.
    const u64 newest = last_timer_;
    while (!timers_.empty() && timers_.begin()->first.first <= now) {
        if (timers_.begin()->first.second > newest) return true;
        timers_.extract(timers_.begin()).mapped()();
        deliver_wakeups();
    }
    const u64 next = timers_.empty() ? 0 : timers_.begin()->first.first;
    if (std::exchange(alarm_time_, next) != next) {
        const itimerspec alarm{{}, to_timespec(next)};
        timerfd_settime(alarm_.get(), TFD_TIMER_ABSTIME, &alarm, nullptr);
    }
    return false;
}

Timer EventLoop::call_at(u64 time_ns, std::function<void()> callback) {
    const std::pair key{time_ns, ++last_timer_};
    timers_.emplace(key, std::move(callback));
    return Timer([this, key] { timers_.erase(key); });
}

void EventLoop::in_background(std::function<void()> work, std::function<void(bool)> done) {
    worker_.submit({std::move(work), std::move(done)});
}

void EventLoop::log(const std::string& message) {
    std::fprintf(stderr, "subdevsim: %s\n", message.c_str());
}

}  // namespace subdevsim
