#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "drivers/base/signal.hpp"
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
    virtual ~Host() = default;

    virtual void log(const std::string& message) = 0;
    // For what a driver would write to the kernel log unasked; shown only with --verbose.
    virtual void log_detail(const std::string& message) = 0;
    // The time is CLOCK_MONOTONIC. The callback never runs inside this call.
    [[nodiscard]] virtual Timer call_at(u64 time_ns, std::function<void()> callback) = 0;
    // Runs `work` on the render thread, after all earlier work, and then `done` on this one.
    virtual void in_background(std::function<void()> work,
                               std::function<void(bool succeeded)> done) = 0;

    // Whether frames come as fast as buffers are queued, and not at the sensor's rate.
    bool runs_free() const { return runs_free_; }
    void set_runs_free(bool free) { runs_free_ = free; }
    Quotas& quotas() { return quotas_; }
    TestRig* test_rig() const { return test_rig_; }
    void set_test_rig(TestRig* rig) { test_rig_ = rig; }
    u64 next_file_id() { return ++last_file_id_; }

    // Wake-ups wait until the change that caused them is complete, so no handler is re-entered.
    void queue_wakeup(std::weak_ptr<OpenFile> file) { wakeups_.push_back(std::move(file)); }
    void deliver_wakeups();

private:
    std::vector<std::weak_ptr<OpenFile>> wakeups_;
    bool delivering_ = false;
    bool runs_free_ = false;
    Quotas quotas_;
    TestRig* test_rig_ = nullptr;
    u64 last_file_id_ = 0;
};

}  // namespace subdevsim
