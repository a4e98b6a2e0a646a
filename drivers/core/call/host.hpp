#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "drivers/base/signal.hpp"
#include "drivers/core/call/kept_while_mapped.hpp"
#include "drivers/core/call/quotas.hpp"
#include "uapi/types.hpp"

namespace subdevsim {

class OpenFile;
class TestRig;

// A callback that is still to come. Dropping the token cancels it.
using Timer = Token<struct TimerKind>;

// What the engine needs from the program around it. All calls come from one thread.
class Host {
public:
    Host();
    virtual ~Host() = default;

    virtual void log(const std::string& message) = 0;
    // For what a driver would write to the kernel log unasked; shown only with --verbose.
    virtual void log_detail(const std::string& message) = 0;
    // The time is CLOCK_MONOTONIC. The callback never runs inside this call.
    [[nodiscard]] virtual Timer call_at(u64 time_ns, std::function<void()> callback) = 0;
    // Runs `work` on the render thread, after all earlier work, and then `done` on this one.
    virtual void in_background(std::function<void()> work,
                               std::function<void(bool succeeded)> done) = 0;

    // Logs the exception that is being handled. `activity` is what it ended, such as "a timer".
    virtual void log_exception(const char* activity) noexcept;
    // Runs `work`, and says whether it got to its end. An exception is logged and goes no further.
    template <class Work>
    bool guarded(const char* activity, const Work& work) {
        try {
            work();
            return true;
        } catch (...) {
            log_exception(activity);
            return false;
        }
    }

    // Whether frames come as fast as buffers are queued, and not at the sensor's rate.
    bool runs_free() const { return runs_free_; }
    void set_runs_free(bool free) { runs_free_ = free; }
    Quotas& quotas() { return quotas_; }
    // Never null: the rig that a host starts with does nothing.
    TestRig* test_rig() const { return test_rig_; }
    void set_test_rig(TestRig* rig) { test_rig_ = rig; }
    u64 next_file_id() { return ++last_file_id_; }

    // A front end adds each file whose last descriptor has gone, and releases those that are no
    // longer mapped before it serves a request.
    KeptWhileMapped& closed_files() { return closed_files_; }
    // The memory of buffers that their queue has dropped.
    KeptWhileMapped& orphaned_buffers() { return orphaned_buffers_; }
    // Has to come while timers still work, so before a derived class is destroyed.
    void forget_mappings();

    // Wake-ups wait until the change that caused them is complete, so no handler is re-entered.
    void queue_wakeup(std::weak_ptr<OpenFile> file) { wakeups_.push_back(std::move(file)); }
    void deliver_wakeups();

private:
    std::vector<std::weak_ptr<OpenFile>> wakeups_;
    bool delivering_ = false;
    bool runs_free_ = false;
    Quotas quotas_;
    TestRig* test_rig_;
    u64 last_file_id_ = 0;
    KeptWhileMapped orphaned_buffers_{*this};
    KeptWhileMapped closed_files_{*this};
};

}  // namespace subdevsim
