// File locks. Two sockets never exclude each other, so the daemon keeps a small file for each node,
// and an open file of that for each of ours. The kernel then does all the locking.
#include "tools/preload/locks.hpp"

#include <fcntl.h>

#include "tools/preload/channel.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/on_unwind.hpp"
#include "tools/preload/vfork.hpp"

namespace subdevsim::preload {

DECLARE_INTERPOSED(int, fcntl, (int fd, int command, ...));

namespace {

// A record lock lasts only while the process keeps the descriptor that stands in for the node.
struct StandIn {
    std::atomic<dev_t> rdev;
    std::atomic<int> fd;
};
StandIn stand_ins_of_nodes[64];
std::atomic<bool> ever_locked;

int lock_file_of(int fd) {
    const Reply reply = ask_daemon({{wire::Op::lock_file}, fd});
    return reply.error ? fail(reply.error) : reply.fd;
}

int stand_in_for(int fd, dev_t rdev) {
    if (borrows_memory(getpid())) return lock_file_of(fd);  // exec or exit closes it
    for (const StandIn& entry : stand_ins_of_nodes)
        if (entry.rdev == rdev && entry.fd > 0) return entry.fd;
    for (StandIn& entry : stand_ins_of_nodes) {
        dev_t unused = 0;
        if (!entry.rdev.compare_exchange_strong(unused, rdev)) continue;
        const int stand_in = lock_file_of(fd);
        if (stand_in < 0) {
            entry.rdev = 0;
            return -1;
        }
        ever_locked = true;
        return entry.fd = move_out_of_the_way(stand_in);
    }
    return fail(ENOLCK);
}

// For locks that belong to the open file, which the daemon's descriptor keeps alive.
template <class Lock>
int with_lock_file(int fd, Lock lock) {
    const int stand_in = lock_file_of(fd);
    if (stand_in < 0) return -1;
    const OnUnwind close_it([&] { close_quietly(stand_in); });
    const auto result = static_cast<int>(lock(stand_in));
    close_quietly(stand_in);
    return result;
}

}  // namespace

bool is_lock_command(int command) {
    return command == F_GETLK || command == F_SETLK || command == F_SETLKW ||
           command == F_OFD_GETLK || command == F_OFD_SETLK || command == F_OFD_SETLKW;
}

int lock_node(int fd, int command, void* range) {
    const auto lock = [&](int stand_in) { return NEXT(fcntl)(stand_in, command, range); };
    if (command >= F_OFD_GETLK) return with_lock_file(fd, lock);
    const auto file = identify(fd);
    const int stand_in = file ? stand_in_for(fd, file->rdev) : fail(EBADF);
    return stand_in < 0 ? -1 : lock(stand_in);
}

void before_close(int fd) {
    const auto file = ever_locked && is_node(fd) ? identify(fd) : std::nullopt;
    if (!file || borrows_memory(getpid())) return;
    for (StandIn& entry : stand_ins_of_nodes) {
        const int stand_in = entry.rdev == file->rdev ? entry.fd.exchange(0) : 0;
        if (stand_in == 0) continue;
        close_quietly(stand_in);
        entry.rdev = 0;
    }
}

INTERPOSE(int, close, (int fd)) {
    before_close(fd);
    return NEXT(close)(fd);
}

INTERPOSE(int, flock, (int fd, int operation)) {
    if (!is_node(fd)) return NEXT(flock)(fd, operation);
    return with_lock_file(fd, [&](int stand_in) { return kernel(SYS_flock, stand_in, operation); });
}

INTERPOSE(int, lockf, (int fd, int command, off_t length)) {
    const auto file = identify(fd);
    if (!file) return NEXT(lockf)(fd, command, length);
    if (file->access_mode == O_RDONLY && (command == F_LOCK || command == F_TLOCK))
        return fail(EBADF);
    const int stand_in = stand_in_for(fd, file->rdev);
    return stand_in < 0 ? -1 : NEXT(lockf)(stand_in, command, length);
}
INTERPOSE_ALIAS(lockf64, lockf);

}  // namespace subdevsim::preload
