#include "daemon/socket/socket_files.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>
#include <csignal>

#include "daemon/socket/socket_pairs.hpp"
#include "daemon/socket/wire.hpp"
#include "drivers/base/refusal.hpp"

namespace subdevsim {
namespace {

constexpr size_t max_flags_per_file = 32;

// Unlike fstat, this never waits for a file system of the client's choosing.
u64 socket_cookie(int fd) {
    u64 cookie = 0;
    socklen_t size = sizeof cookie;
    if (getsockopt(fd, SOL_SOCKET, SO_COOKIE, &cookie, &size) == 0) return cookie;
    // qemu-user asks for only four bytes, which a socket refuses. Its inode then has to do.
    struct stat status{};
    if (errno != EINVAL || fstat(fd, &status) != 0) refuse(EBADF, "the descriptor is no open node");
    return status.st_ino;
}

void name_file_socket(int fd, dev_t rdev, int flags) {
    const int mode = (flags & O_ACCMODE) | (flags & O_DSYNC ? wire::mode_has_dsync : 0) |
                     ((flags & O_SYNC) == O_SYNC ? wire::mode_has_sync : 0);
    name_socket(fd, std::string(wire::file_name_prefix, wire::file_name_prefix_size) +
                        fmt::format("{:0{}x}{:x}", rdev, wire::rdev_digits, mode));
}

bool is_listed(u64 id, std::span<const u8> ids) {
    for (; ids.size() >= sizeof id; ids = ids.subspan(sizeof id))
        if (std::memcmp(ids.data(), &id, sizeof id) == 0) return true;
    return false;
}

// Nothing tells us when a set is closed, so its entries stay until their room is needed.
void drop_entry_of_closed_set(SocketFiles::File& file, std::span<const u8> held_ids, pid_t client) {
    const auto stale = std::ranges::find_if(file.epoll_entries, [&](const auto& entry) {
        return !is_listed(entry->id, held_ids) &&
               (entry->client == client || (kill(entry->client, 0) != 0 && errno == ESRCH));
    });
    if (stale != file.epoll_entries.end()) file.epoll_entries.erase(stale);
}

}  // namespace

ReadyFlag::ReadyFlag(OpenFile& file, u32 events)
    : file_(file), events_(events), changes_(file.changed.connect([this] { refresh(); })) {
    std::tie(raising_end_, shared_end_) = socket_pair();
    refresh();
}

UniqueFd ReadyFlag::share() const {
    return UniqueFd(checked(fcntl(shared_end_.get(), F_DUPFD_CLOEXEC, 0), "cannot share a flag"));
}

// Each change raises the flag anew, which is the edge that EPOLLET waits for.
void ReadyFlag::refresh() {
    char byte = 0;
    const bool raise = ready() != 0;
    if (raise) send(raising_end_.get(), &byte, 1, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (std::exchange(raised_, raise)) recv(shared_end_.get(), &byte, 1, MSG_DONTWAIT);
}

SocketFiles::SocketFiles(EventLoop& loop)
    : loop_(loop),
      hangups_(loop),
      hangups_watch_(loop.watch(hangups_.fd(), EPOLLIN, [this](u32) { reap_closed(); })) {}

UniqueFd SocketFiles::open(Node& node, int flags, pid_t client) {
    auto [ours, theirs] = socket_pair();
    name_file_socket(theirs.get(), node.rdev(), flags);
    if (const int status = flags & (O_NONBLOCK | O_APPEND)) fcntl(theirs.get(), F_SETFL, status);
    shutdown(ours.get(), SHUT_WR);  // a read that bypasses the library ends, and does not hang

    const u64 cookie = socket_cookie(theirs.get());
    auto open_file = node.open(client);
    auto hangup = hangups_.watch(ours.get(), 0, [this, cookie](u32) { on_last_close(cookie); });
    files_.emplace(
        cookie, File{std::move(open_file), {std::move(ours), client}, std::move(hangup), {}, {}});
    return std::move(theirs);
}

UniqueFd SocketFiles::open_nameplate(dev_t rdev, int flags) {
    UniqueFd fd = socket_pair().second;
    name_file_socket(fd.get(), rdev, flags);
    return fd;
}

UniqueFd SocketFiles::lock_file(File& file) {
    const std::string action = "cannot make a lock file";
    std::erase_if(node_lock_files_, [](const auto& entry) { return entry.second.expired(); });
    auto& known = node_lock_files_[&file.open_file->node()];
    known = file.node_lock_file = known.expired() ? std::make_shared<UniqueFd>() : known.lock();
    UniqueFd& shared = *file.node_lock_file;
    if (!shared) {
        shared.reset(
            checked(memfd_create("subdevsim-lock", MFD_CLOEXEC | MFD_ALLOW_SEALING), action));
        fcntl(shared.get(), F_ADD_SEALS, F_SEAL_GROW | F_SEAL_SEAL);
    }
    if (!file.lock_file)
        file.lock_file.reset(checked(
            ::open(fmt::format("/proc/self/fd/{}", shared.get()).c_str(), O_RDWR | O_CLOEXEC),
            action));
    return UniqueFd(checked(fcntl(file.lock_file.get(), F_DUPFD_CLOEXEC, 0), action));
}

SocketFiles::File& SocketFiles::find(int fd) {
    const auto found = files_.find(socket_cookie(fd));
    if (found == files_.end()) refuse(ENODEV, "the file belongs to another daemon");
    return found->second;
}

void SocketFiles::on_last_close(u64 cookie) {
    const auto closed = files_.extract(cookie);
    loop_.closed_files().add(closed.mapped().open_file);
}

void SocketFiles::reap_closed() {
    loop_.closed_files().release_unmapped();
    loop_.deliver_wakeups();
    while (hangups_.dispatch(0) > 0) loop_.deliver_wakeups();
}

UniqueFd SocketFiles::poll_flag(File& file, u32 events) {
    if (!file.poll_flags.contains(events) && file.poll_flags.size() == max_flags_per_file)
        refuse(ENOMEM, "the file is polled for too many different sets of events");
    return file.poll_flags.try_emplace(events, *file.open_file, events).first->second.share();
}

const SocketFiles::EpollEntry& SocketFiles::add_epoll_entry(File& file,
                                                            const wire::EpollAdd& request,
                                                            std::span<const u8> listed_ids,
                                                            pid_t client) {
    if (request.listing != wire::Listing::not_made)
        drop_entry_of_closed_set(file, listed_ids, client);
    if (file.epoll_entries.size() == max_flags_per_file)
        refuse(ENOSPC, "the file is in too many epoll sets");
    // The id is random so that no client can ask about another's entry.
    const u64 id = random_number() & wire::epoll_id_mask;
    const std::shared_ptr<EpollEntry> entry(
        new EpollEntry{{*file.open_file, static_cast<u32>(request.events)},
                       id,
                       request.client_data,
                       request.number,
                       client},
        [this](EpollEntry* dropped) {
            epoll_ids_.erase(dropped->id);
            delete dropped;
        });
    epoll_ids_[id] = file.epoll_entries.emplace_back(entry);
    return *entry;
}

void SocketFiles::drop_epoll_entry(File& file, const wire::EpollDrop& request,
                                   std::span<const u8> listed_ids) {
    auto& entries = file.epoll_entries;
    const auto may_be_meant = [&](const auto& entry) {
        return entry->number == request.number &&
               (request.listing != wire::Listing::attached || is_listed(entry->id, listed_ids));
    };
    if (request.listing == wire::Listing::not_made &&
        std::ranges::count_if(entries, may_be_meant) > 1)
        refuse(ENOTUNIQ, "the descriptor is in several epoll sets");
    // Without /proc, the newest is the best guess.
    const auto newest = std::find_if(entries.rbegin(), entries.rend(), may_be_meant);
    if (newest != entries.rend()) entries.erase(std::next(newest).base());
}

std::shared_ptr<SocketFiles::EpollEntry> SocketFiles::find_epoll_entry(u64 id) const {
    const auto found = epoll_ids_.find(id);
    if (found == epoll_ids_.end()) refuse(ENOENT, "the epoll entry is gone");
    return found->second.lock();
}

}  // namespace subdevsim
