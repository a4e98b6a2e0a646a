#include "daemon/loop/side_jobs.hpp"

#include <sys/eventfd.h>

namespace subdevsim {

SideJobs::SideJobs() {
    shared_->finished_signal.reset(
        checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "cannot create an eventfd"));
}

// The daemon is exiting and cannot wait, so it leaves to a stalled thread what that still uses.
SideJobs::~SideJobs() {
    const std::scoped_lock lock(shared_->mutex);
    if (!shared_->running.empty()) std::ignore = shared_.release();
}

void SideJobs::Shared::hand_back(Jobs::iterator job) {
    const std::scoped_lock lock(mutex);
    finished.splice(finished.end(), running, job);
    eventfd_write(finished_signal.get(), 1);
}

void SideJobs::start(Worker::Job job) {
    std::unique_lock lock(shared_->mutex);
    const auto place = shared_->running.insert(shared_->running.end(), std::move(job));
    lock.unlock();
    try {
        std::thread([shared = shared_.get(), place] {
            place->attempt();
            shared->hand_back(place);
        }).detach();
    } catch (const std::system_error&) {
        shared_->hand_back(place);
    }
}

void SideJobs::finish_jobs(Host& host) {
    eventfd_t count = 0;
    eventfd_read(fd(), &count);
    std::unique_lock lock(shared_->mutex);
    const Jobs jobs = std::exchange(shared_->finished, {});
    lock.unlock();
    for (const Worker::Job& job : jobs) job.finish(host);
}

}  // namespace subdevsim
