#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "drivers/base/unique_fd.hpp"
#include "drivers/core/call/host.hpp"

namespace subdevsim {

// The render thread. It starts with the first job, and runs jobs in order.
class Worker {
public:
    struct Job {
        std::function<void()> work;
        std::function<void(bool succeeded)> done;
        bool succeeded = false;
        std::exception_ptr failure{};

        void attempt();
        // Calls `done`. `host` logs what that or the work has thrown.
        void finish(Host& host) const;
    };

    Worker();
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker();

    void submit(Job job);
    // Readable when there are jobs to finish.
    int fd() const { return finished_signal_.get(); }
    // Calls `done` and destroys the jobs, both on the caller's thread.
    void finish_jobs(Host& host);

private:
    void run();

    UniqueFd finished_signal_;
    std::mutex mutex_;
    std::condition_variable wakeup_;
    std::deque<Job> pending_;
    std::deque<Job> finished_;
    std::atomic<u64> submitted_ = 0;
    bool quitting_ = false;
    std::thread thread_;
};

}  // namespace subdevsim
