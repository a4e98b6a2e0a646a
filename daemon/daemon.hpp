#pragma once

#include <memory>
#include <vector>

#include "daemon/control/control_service.hpp"
#include "daemon/control/daemon_options.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/machine/front_end.hpp"
#include "daemon/machine/machine.hpp"

namespace subdevsim {

// The boards and their front ends. Once it is constructed, the nodes are there.
class Daemon {
public:
    explicit Daemon(const DaemonOptions& options);
    ~Daemon() { loop_.forget_mappings(); }

    EventLoop& loop() { return loop_; }
    const Machine& machine() const { return machine_; }

private:
    void tell_front_ends(const Machine::Slot& slot);

    EventLoop loop_;
    Machine machine_;
    ControlService control_;
    // One that numbers the nodes comes before those that use the numbers.
    std::vector<std::unique_ptr<FrontEnd>> front_ends_;
    Subscription plugs_;
};

}  // namespace subdevsim
