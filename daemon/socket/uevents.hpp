#pragma once

#include <map>

#include "daemon/loop/event_loop.hpp"
#include "drivers/core/media/node.hpp"

namespace subdevsim {

// Stands in for the netlink socket of udev monitors. They get our devices' events, and the real
// ones of everything but cameras.
class Uevents {
public:
    explicit Uevents(EventLoop& loop) : loop_(loop) {}

    // Returns the monitor's socket. Netlink group 1 is the kernel's own events, and 2 is udev's.
    UniqueFd add_monitor(bool from_kernel, pid_t client);
    void announce(const Node& node, const std::string& platform_name, bool added);

private:
    struct Monitor {
        UniqueFd socket;
        bool from_kernel;
        Charge charge;
        Watch hangup;
    };

    void listen_to_real_events();
    void forward_real_event();
    void send_to_monitors(std::string_view message, bool from_kernel) const;

    EventLoop& loop_;
    std::map<u64, Monitor> monitors_;
    u64 last_monitor_ = 0;
    u64 sequence_ = 0;
    UniqueFd real_events_;
    Watch real_events_watch_;
};

}  // namespace subdevsim
