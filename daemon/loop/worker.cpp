#include "daemon/loop/worker.hpp"

#include <sys/eventfd.h>

#include "daemon/loop/spinner.hpp"

namespace subdevsim {

void Worker::Job::attempt() {
    try {
        work();
        succeeded = true;
    } catch (...) {
        failure = std::current_exception();
    }
}

void Worker::Job::finish(Host& host) const {
    if (failure) host.guarded("background work", [this] { std::rethrow_exception(failure); });
    host.guarded("the end of background work", [this] { done(succeeded); });
}

Worker::Worker()
    : finished_signal_(
          checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "cannot create an eventfd")) {}

Worker::~Worker() {
    if (!thread_.joinable()) return;
    {
        const std::scoped_lock lock(mutex_);
        quitting_ = true;
    }
    wakeup_.notify_one();
    thread_.join();
}

void Worker::submit(Job job) {
    if (!thread_.joinable()) thread_ = std::thread([this] { run(); });
    {
        const std::scoped_lock lock(mutex_);
        pending_.push_back(std::move(job));
    }
    ++submitted_;
    wakeup_.notify_one();
}

void Worker::run() {
    Spinner spinner;
    u64 taken = 0;
    for (std::unique_lock lock(mutex_);; ++taken) {
        wakeup_.wait(lock, [this] { return quitting_ || !pending_.empty(); });
        if (quitting_) return;
        Job& job = pending_.front();  // a deque's elements stay in place as it grows
        lock.unlock();
        job.attempt();
        lock.lock();
        finished_.push_back(std::move(job));
        pending_.pop_front();
        lock.unlock();
        eventfd_write(fd(), 1);
        // With a free clock, or in a chain of jobs, the end of one job starts the next.
        spinner.spin([&] { return submitted_ > taken + 1; });
        lock.lock();
    }
}

void Worker::finish_jobs(Host& host) {
    eventfd_t count = 0;
    eventfd_read(fd(), &count);
    std::deque<Job> jobs;
    {
        const std::scoped_lock lock(mutex_);
        jobs.swap(finished_);
    }
    for (; !jobs.empty(); jobs.pop_front()) jobs.front().finish(host);
}

}  // namespace subdevsim
