// File locks. Two sockets never exclude each other, so the daemon keeps a small file for each node,
// and an open file of that for each of ours. The kernel then does all the locking.
#include "tools/preload/locks.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>

#include "tools/preload/channel.hpp"
#include "tools/preload/checked_copy.hpp"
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
    std::atomic<u64> file_key;
    std::atomic<int> fd;
};
StandIn stand_ins_of_nodes[64];
std::atomic<bool> ever_locked;

int lock_file_of(int fd) {
    const Reply reply = ask_daemon({{wire::Op::lock_file}, fd});
    return reply.error ? fail(reply.error) : reply.fd;
}

// Closing any stand-in of the node would then drop them.
bool may_hold_record_locks(dev_t rdev) {
    return std::ranges::any_of(stand_ins_of_nodes, [&](const StandIn& entry) {
        return entry.rdev == rdev && entry.fd > 0;
    });
}

int stand_in_for(int fd, const NodeFile& file) {
    if (borrows_memory(getpid())) return lock_file_of(fd);  // exec or exit closes it
    for (const StandIn& entry : stand_ins_of_nodes)
        if (entry.rdev == file.rdev && entry.file_key == file.key && entry.fd > 0) return entry.fd;
    for (StandIn& entry : stand_ins_of_nodes) {
        dev_t unused = 0;
        if (!entry.rdev.compare_exchange_strong(unused, file.rdev)) continue;
        const int stand_in = lock_file_of(fd);
        if (stand_in < 0) {
            entry.rdev = 0;
            return -1;
        }
        ever_locked = true;
        entry.file_key = file.key;
        return entry.fd =
                   may_hold_record_locks(file.rdev) ? stand_in : move_out_of_the_way(stand_in);
    }
    return fail(ENOLCK);
}

// For locks that belong to the open file, which the daemon's descriptor keeps alive.
template <class Lock>
int with_lock_file(int fd, Lock lock) {
    const auto file = identify(fd);
    if (file && may_hold_record_locks(file->rdev)) {
        const int kept = stand_in_for(fd, *file);
        return kept < 0 ? -1 : static_cast<int>(lock(kept));
    }
    const int stand_in = lock_file_of(fd);
    if (stand_in < 0) return -1;
    const OnUnwind close_it([&] { close_quietly(stand_in); });
    const auto result = static_cast<int>(lock(stand_in));
    close_quietly(stand_in);
    return result;
}

// The stand-in is open for reading and writing, whatever the node's own mode is.
bool may_set_lock(int fd, const void* range) {
    struct flock wanted{};
    if (!checked_copy(&wanted, range, sizeof wanted)) return true;  // the kernel will refuse it
    return (wanted.l_type != F_RDLCK || allows(fd, O_RDONLY)) &&
           (wanted.l_type != F_WRLCK || allows(fd, O_WRONLY));
}

}  // namespace

bool is_lock_command(int command) {
    return command == F_GETLK || command == F_SETLK || command == F_SETLKW ||
           command == F_OFD_GETLK || command == F_OFD_SETLK || command == F_OFD_SETLKW;
}

int lock_node(int fd, int command, void* range) {
    if (command != F_GETLK && command != F_OFD_GETLK && !may_set_lock(fd, range))
        return fail(EBADF);
    const auto lock = [&](int stand_in) { return NEXT(fcntl)(stand_in, command, range); };
    if (command >= F_OFD_GETLK) return with_lock_file(fd, lock);
    const auto file = identify(fd);
    const int stand_in = file ? stand_in_for(fd, *file) : fail(EBADF);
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
    if (!(operation & LOCK_UN) && !allows(fd, O_RDONLY) && !allows(fd, O_WRONLY))
        return fail(EBADF);
    return with_lock_file(fd, [&](int stand_in) { return kernel(SYS_flock, stand_in, operation); });
}

INTERPOSE(int, lockf, (int fd, int command, off_t length)) {
    const auto file = identify(fd);
    if (!file) return NEXT(lockf)(fd, command, length);
    if (file->access_mode == O_RDONLY && (command == F_LOCK || command == F_TLOCK))
        return fail(EBADF);
    const int stand_in = stand_in_for(fd, *file);
    return stand_in < 0 ? -1 : NEXT(lockf)(stand_in, command, length);
}
INTERPOSE_ALIAS(lockf64, lockf);

}  // namespace subdevsim::preload
