#include "daemon/socket/socket_server.hpp"

#include <fcntl.h>
#include <sys/un.h>

#include "drivers/base/refusal.hpp"

namespace subdevsim {
namespace {

namespace fs = std::filesystem;

sockaddr_un socket_address(const fs::path& path) {
    sockaddr_un address{AF_UNIX, {}};
    if (path.native().size() >= sizeof address.sun_path)
        throw std::runtime_error(fmt::format("socket path {} is longer than {} bytes",
                                             quote(path.native()), sizeof address.sun_path - 1));
    copy_text(address.sun_path, path.native());
    return address;
}

UniqueFd packet_socket(int flags) {
    return UniqueFd(checked(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | flags, 0),
                            "cannot create a socket"));
}

UniqueFd listen_at(const fs::path& path) {
    const std::string action = "cannot listen at " + quote(path.native());
    const sockaddr_un address = socket_address(path);
    if (connect_to_daemon(path))
        throw std::runtime_error(action + ": a daemon is already there; choose another --socket");
    const bool left_by_killed_daemon =
        errno == ECONNREFUSED && fs::is_socket(fs::symlink_status(path));
    if (left_by_killed_daemon) fs::remove(path);

    UniqueFd listener = packet_socket(SOCK_NONBLOCK);
    checked(bind(listener.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address),
            action);
    checked(listen(listener.get(), SOMAXCONN), action);
    return listener;
}

// The answer to the client's first request, which it can read after we have hung up.
void turn_away(const ClientSocket& client, int error) {
    const wire::Header answer{.op = wire::Op::done, .error = error};
    send(client.get(), &answer, sizeof answer, MSG_DONTWAIT | MSG_NOSIGNAL);
}

}  // namespace

UniqueFd connect_to_daemon(const fs::path& path) {
    const sockaddr_un address = socket_address(path);
    UniqueFd fd = packet_socket(0);
    if (connect(fd.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
        return {};
    return fd;
}

SocketServer::SocketServer(EventLoop& loop, Machine& machine, ControlService& control,
                           const Access& access, const fs::path& path)
    : loop_(loop),
      machine_(machine),
      control_(control),
      access_(access),
      path_(fs::absolute(path)),
      listener_(listen_at(path_)),
      spare_fd_(open("/", O_PATH | O_CLOEXEC)),
      files_(loop),
      uevents_(loop),
      watch_(loop.watch(listener_.get(), EPOLLIN, [this](u32) { accept_client(); })) {
    try {
        access.apply_to(path_);
        tree_.emplace(path_.native() + wire::tree_suffix, machine);
    } catch (...) {
        unlink(path_.c_str());
        throw;
    }
}

SocketServer::~SocketServer() {
    tree_.reset();
    unlink(path_.c_str());
}

void SocketServer::plug(const Machine::Slot& slot) {
    tree_->add_board(slot);
    announce(slot, true);
}

void SocketServer::unplug(const Machine::Slot& slot) {
    tree_->remove_board(slot);
    announce(slot, false);
}

void SocketServer::announce(const Machine::Slot& slot, bool plugged) {
    // A driver registers its media node last, and removes it first.
    std::vector<const Node*> nodes;
    for (const Node& node : slot.device->nodes()) nodes.push_back(&node);
    if (plugged) std::rotate(nodes.begin(), nodes.begin() + 1, nodes.end());
    for (const Node* node : nodes) uevents_.announce(*node, slot.platform_name, plugged);
}

void SocketServer::accept_client() {
    const auto accept_one = [&] {
        return UniqueFd(accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
    };
    UniqueFd accepted = accept_one();
    if (!accepted && (errno == EMFILE || errno == ENFILE)) {
        // Turning the client away takes a descriptor too; left queued, it would hang and we spin.
        spare_fd_.reset();
        turn_away({accept_one(), 0}, ENFILE);
        spare_fd_.reset(open("/", O_PATH | O_CLOEXEC));
    }
    ucred peer{};
    socklen_t size = sizeof peer;
    if (!accepted || getsockopt(accepted.get(), SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0) return;
    ClientSocket socket(std::move(accepted), peer.pid);
    const Access::Role role = access_.role_of(socket.get(), peer);
    if (role == Access::Role::stranger) return;
    if (has_too_many_pending_closes(peer.pid)) return turn_away(socket, ENFILE);

    const u64 key = ++last_channel_;
    try {
        // Only a trial, while the socket is still ours to answer on; the channel keeps its own.
        std::ignore = loop_.quotas().charge(peer.pid, Resource::channels);
        channels_.emplace(key, std::make_unique<Channel>(
                                   Channel::Services{loop_, machine_, files_, control_, uevents_},
                                   std::move(socket), role == Access::Role::administrator,
                                   [this, key] { channels_.erase(key); }));
    } catch (const Refusal& refusal) {
        turn_away(socket, refusal.error());
    } catch (const std::runtime_error&) {
        return;  // the client sees the connection close
    }
}

}  // namespace subdevsim
