#pragma once

#include <sys/epoll.h>

#include <functional>
#include <map>
#include <unordered_map>

#include "daemon/loop/side_jobs.hpp"
#include "daemon/loop/worker.hpp"
#include "drivers/base/unique_fd.hpp"
#include "drivers/core/call/host.hpp"

namespace subdevsim {

// Keeps a descriptor in a poller's set.
using Watch = Token<struct WatchKind>;

// A set of descriptors with a handler each.
class Poller {
public:
    using Handler = std::function<void(u32 events)>;

    Poller();
    int fd() const { return epoll_.get(); }
    // The watch must be dropped before the descriptor is closed.
    [[nodiscard]] Watch watch(int fd, u32 events, Handler handler);
    // Runs the handlers of what is ready, and says how many ran.
    int dispatch(int timeout_ms);

private:
    UniqueFd epoll_;
    std::unordered_map<u64, std::shared_ptr<Handler>> handlers_;
    u64 last_key_ = 0;
};

// The daemon's one thread of control.
class EventLoop : public Host {
public:
    EventLoop();

    [[nodiscard]] Watch watch(int fd, u32 events, Poller::Handler handler) {
        return poller_.watch(fd, events, std::move(handler));
    }
    void run();
    void stop() { stopped_ = true; }

    void log(const std::string& message) override;
    void log_detail(const std::string& message) override {
        if (verbose_) log(message);
    }
    void set_verbose(bool verbose) { verbose_ = verbose; }
    Timer call_at(u64 time_ns, std::function<void()> callback) override;
    void in_background(std::function<void()> work, std::function<void(bool)> done) override;
    void on_own_thread(Worker::Job job) { side_jobs_.start(std::move(job)); }

private:
    // Returns whether more are due already.
    bool run_timers();

    Poller poller_;
    UniqueFd alarm_;
    u64 alarm_time_ = 0;
    Watch alarm_watch_;
    std::map<std::pair<u64, u64>, std::function<void()>> timers_;  // by time, and then by age
    u64 last_timer_ = 0;
    Worker worker_;
    Watch worker_watch_;
    SideJobs side_jobs_;
    Watch side_jobs_watch_;
    bool stopped_ = false;
    bool verbose_ = false;
};

}  // namespace subdevsim
