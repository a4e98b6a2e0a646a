#pragma once

#include <set>
#include <string>
#include <vector>

#include "daemon/loop/event_loop.hpp"
#include "tools/sysroot/obstacle.hpp"

namespace subdevsim {

// Hears of the programs under `run` that cannot find the devices, and tells the user. Most programs
// never look for a camera, so it speaks only of those that seem to, or when the command fails.
class BypassWatch {
public:
    BypassWatch(EventLoop& loop, bool can_intercept_syscalls);

    // For the child that is about to start the command, with `library` preloaded.
    void enlist_process(const std::string& library) const;
    void command_ended(bool has_failed);

private:
    struct Bypass {
        preload::Obstacle obstacle;
        std::string program;

        bool operator==(const Bypass&) const = default;
    };

    void receive_notes();
    void tell(const Bypass& bypass);

    EventLoop& loop_;
    bool can_intercept_syscalls_;
    UniqueFd socket_;
    std::string address_;
    std::string secret_;
    Watch watch_;
    std::vector<Bypass> doubtful_;  // the latest is last
    std::set<preload::Obstacle> told_;
};

}  // namespace subdevsim
