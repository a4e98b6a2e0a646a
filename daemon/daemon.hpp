#pragma once

#include <optional>

#include "daemon/control/daemon_options.hpp"
#include "daemon/cuse/cuse_server.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/machine/machine.hpp"
#include "daemon/socket/socket_server.hpp"

namespace subdevsim {

// The boards and their front ends. Once it is constructed, the nodes are there.
class Daemon {
public:
    explicit Daemon(const DaemonOptions& options);

    EventLoop& loop() { return loop_; }
    const Machine& machine() const { return machine_; }

private:
    EventLoop loop_;
    Machine machine_;
    ControlService control_;
    std::optional<CuseServer> cuse_;
    std::optional<SocketServer> socket_;
};

}  // namespace subdevsim
