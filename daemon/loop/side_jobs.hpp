#pragma once

#include <list>
#include <memory>

#include "daemon/loop/worker.hpp"

namespace subdevsim {

// Work that a client can stall for ever, such as a copy of its memory. Each job has its own thread.
class SideJobs {
public:
    SideJobs();
    SideJobs(const SideJobs&) = delete;
    SideJobs& operator=(const SideJobs&) = delete;
    ~SideJobs();

    void start(Worker::Job job);
    // Readable when there are jobs to finish.
    int fd() const { return shared_->finished_signal.get(); }
    // Calls `done` and destroys the jobs, both on the caller's thread.
    void finish_jobs(Host& host);

private:
    using Jobs = std::list<Worker::Job>;
    struct Shared {
        UniqueFd finished_signal;
        std::mutex mutex;
        Jobs running;
        Jobs finished;

        void hand_back(Jobs::iterator job);
    };

    std::unique_ptr<Shared> shared_ = std::make_unique<Shared>();
};

}  // namespace subdevsim
