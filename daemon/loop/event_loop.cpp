#include "daemon/loop/event_loop.hpp"

#include <fmt/core.h>
#include <sys/timerfd.h>

#include "daemon/loop/spinner.hpp"
#include "drivers/base/clock.hpp"

namespace subdevsim {

EventLoop::EventLoop()
    : log_(poller_, STDERR_FILENO,
           [this](u64 count) {
               log_.write(fmt::format("subdevsim: the log lost {} lines, as its reader fell behind",
                                      count));
           }),
      alarm_(checked(timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK),
                     "cannot create a timer")),
      alarm_watch_(watch(alarm_.get(), EPOLLIN | EPOLLET, [](u32) {})),
      worker_watch_(watch(worker_.fd(), EPOLLIN, [this](u32) { worker_.finish_jobs(*this); })),
      side_jobs_watch_(
          watch(side_jobs_.fd(), EPOLLIN, [this](u32) { side_jobs_.finish_jobs(*this); })) {}

void EventLoop::run() {
    Spinner spinner;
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
        guarded("a timer", timers_.extract(timers_.begin()).mapped());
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
    log_.write("subdevsim: " + message);
}

}  // namespace subdevsim
