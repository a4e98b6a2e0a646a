#pragma once

#include <functional>
#include <map>

#include "daemon/loop/line_writer.hpp"
#include "daemon/loop/poller.hpp"
#include "daemon/loop/side_jobs.hpp"
#include "daemon/loop/worker.hpp"
#include "drivers/base/unique_fd.hpp"
#include "drivers/core/call/host.hpp"

namespace subdevsim {

// The daemon's one thread of control. An exception ends no more than the callback that threw it.
class EventLoop : public Host {
public:
    EventLoop();
    ~EventLoop() override { forget_mappings(); }

    Poller& poller() { return poller_; }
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

    Poller poller_{*this};
    LineWriter log_;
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
