#pragma once

#include <filesystem>
#include <optional>

#include "daemon/loop/access.hpp"
#include "daemon/machine/front_end.hpp"
#include "daemon/socket/channel.hpp"
#include "daemon/socket/device_tree.hpp"

namespace subdevsim {

// The front end for the preloaded library: a listening socket, and beside it the device tree.
class SocketServer : public FrontEnd {
public:
    SocketServer(EventLoop& loop, Machine& machine, ControlService& control, const Access& access,
                 const std::filesystem::path& path);
    ~SocketServer() override;

    void plug(const Machine::Slot& slot) override;
    void unplug(const Machine::Slot& slot) override;

private:
    void accept_client();
    void announce(const Machine::Slot& slot, bool plugged);

    EventLoop& loop_;
    Machine& machine_;
    ControlService& control_;
    Access access_;
    std::filesystem::path path_;
    UniqueFd listener_;
    UniqueFd spare_fd_;
    std::optional<DeviceTree> tree_;
    SocketFiles files_;
    Uevents uevents_;
    std::unordered_map<u64, std::unique_ptr<Channel>> channels_;
    u64 last_channel_ = 0;
    Watch watch_;
};

// Returns no descriptor, and leaves errno set, if no daemon answers there.
UniqueFd connect_to_daemon(const std::filesystem::path& path);

}  // namespace subdevsim
