#include "daemon/daemon.hpp"

#include "daemon/cuse/cuse_server.hpp"
#include "daemon/machine/numbering.hpp"
#include "daemon/socket/socket_server.hpp"

namespace subdevsim {
namespace {

std::vector<Board> load_boards(const std::vector<std::string>& names) {
    if (names.empty()) return Board::load("scaling");
    std::vector<Board> boards;
    for (const std::string& name : names)
        std::ranges::move(Board::load(name), std::back_inserter(boards));
    return boards;
}

}  // namespace

Daemon::Daemon(const DaemonOptions& options)
    : machine_(loop_, load_boards(options.boards)), control_(loop_, machine_, options) {
    loop_.set_runs_free(options.free_clock);
    loop_.set_verbose(options.verbose);
    Access access{.admits_root = !options.is_private};
    if (!options.group.empty()) access.group = Access::find_group(options.group);
    if (options.cuse) {
        front_ends_.push_back(std::make_unique<CuseServer>(loop_, machine_, access));
    } else {
        Numbering numbering;
        numbering.reserve(machine_.nodes());
        for (Node* node : machine_.nodes()) numbering.assign(*node);
    }
    if (!options.socket.empty())
        front_ends_.push_back(
            std::make_unique<SocketServer>(loop_, machine_, control_, access, options.socket));
    plugs_ =
        machine_.plug_changed.connect([this](const Machine::Slot& slot) { tell_front_ends(slot); });
    if (options.unplugged) machine_.set_plugged({}, false);
}

void Daemon::tell_front_ends(const Machine::Slot& slot) {
    for (const auto& front_end : front_ends_) {
        if (slot.device->is_plugged())
            front_end->plug(slot);
        else
            front_end->unplug(slot);
    }
}

}  // namespace subdevsim
