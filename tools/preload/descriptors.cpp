#include "tools/preload/descriptors.hpp"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <charconv>
#include <cstdarg>
#include <cstring>

#include "daemon/socket/wire.hpp"
#include "tools/preload/emulation.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/locks.hpp"
#include "tools/preload/path.hpp"
#include "tools/preload/streams.hpp"
#include "tools/preload/vfork.hpp"

namespace subdevsim::preload {
namespace {

constexpr int remembered_fds = 1 << 20;  // the kernel's default for fs.nr_open
// Bit 0 says "not ours". The rest counts calls of forget(), so a stale verdict cannot be stored.
constexpr u32 foreign = 1;
std::atomic<u32> verdicts[remembered_fds];
std::atomic<int> unshared_fd = -1;

u64 parse_hex(const char* digits, size_t count) {
    u64 value = 0;
    for (size_t i = 0; i < count; ++i)
        value = value << 4 |
                static_cast<u64>(digits[i] <= '9' ? digits[i] - '0' : digits[i] - 'a' + 10);
    return value;
}

int duplicated(int fd) {
    forget(fd);
    if (fd <= STDERR_FILENO && is_node(fd)) serve_streams();
    return fd;
}

// The number at the end of a path, or -1.
int last_number(std::string_view path) {
    const std::string_view name = after(path, path.rfind('/') + 1);
    int number = -1;
    const auto parsed = std::from_chars(name.data(), name.data() + name.size(), number);
    return parsed.ptr == name.data() + name.size() ? number : -1;
}

// The flags of the open file, as they are on a node. glibc's O_LARGEFILE is 0.
int node_status_flags(int socket_flags, const NodeFile& file) {
    constexpr int large_file = is_arm64 ? 0400000 : 0100000;
    return (socket_flags & ~O_ACCMODE) | file.access_mode | file.sync_flags | large_file;
}

}  // namespace

std::optional<NodeFile> identify(int fd) {
    const KeepErrno keep;
    sockaddr_un address{};
    socklen_t size = sizeof address;
    if (kernel(SYS_getsockname, fd, &address, &size) != 0 || address.sun_family != AF_UNIX ||
        std::memcmp(address.sun_path, wire::file_name_prefix, wire::file_name_prefix_size) != 0)
        return std::nullopt;
    forget(fd);
    const char* fields = address.sun_path + wire::file_name_prefix_size;
    const auto mode = static_cast<int>(parse_hex(fields + wire::rdev_digits, 1));
    return NodeFile{
        parse_hex(fields, wire::rdev_digits), mode & O_ACCMODE,
        parse_hex(fields + wire::rdev_digits + 1, 16),
        (mode & wire::mode_has_dsync ? O_DSYNC : 0) | (mode & wire::mode_has_sync ? O_SYNC : 0)};
}

std::optional<NodeFile> identify_link(int folder, const char* path) {
    const KeepErrno keep;
    Path target;
    const int fd = last_number(path) < 0 && target.read_link(folder, path)
                       ? last_number(target.view())
                       : last_number(path);
    struct stat named{};
    struct stat held{};
    const bool same = kernel(SYS_newfstatat, folder, path, &named, 0) == 0 &&
                      kernel(SYS_fstat, fd, &held) == 0 && named.st_ino == held.st_ino;
    return same ? identify(fd) : std::nullopt;
}

bool is_node(int fd) {
    if (fd < 0) return false;
    if (fd >= remembered_fds) return identify(fd).has_value();
    u32 seen = verdicts[fd].load(std::memory_order_relaxed);
    if (seen & foreign) return false;
    if (identify(fd)) return true;
    if (borrows_memory(getpid())) return false;
    verdicts[fd].compare_exchange_strong(seen, seen | foreign, std::memory_order_relaxed);
    return false;
}

void note_opened(int fd, bool is_unshared) {
    unshared_fd.store(is_unshared ? fd : -1, std::memory_order_relaxed);
}

bool is_known_unshared(int fd) {
    return unshared_fd.load(std::memory_order_relaxed) == fd;
}

bool allows(int fd, int access_mode) {
    const auto file = identify(fd);
    const long actual = file ? file->access_mode : kernel(SYS_fcntl, fd, F_GETFL) & O_ACCMODE;
    return actual == access_mode || actual == O_RDWR;
}

void forget(int fd) {
    if (is_known_unshared(fd)) note_opened(fd, false);
    if (fd < 0 || fd >= remembered_fds) return;
    u32 seen = verdicts[fd].load(std::memory_order_relaxed);
    while (!verdicts[fd].compare_exchange_weak(seen, (seen | foreign) + 1,
                                               std::memory_order_relaxed)) {
    }
}

INTERPOSE(int, dup, (int fd)) {
    return duplicated(NEXT(dup)(fd));
}

INTERPOSE(int, dup2, (int fd, int number)) {
    if (fd != number) before_close(number);
    return duplicated(NEXT(dup2)(fd, number));
}

INTERPOSE(int, dup3, (int fd, int number, int flags)) {
    if (fd != number) before_close(number);
    return duplicated(NEXT(dup3)(fd, number, flags));
}

INTERPOSE(int, fcntl, (int fd, int command, ...)) {
    va_list rest;
    va_start(rest, command);
    void* argument = va_arg(rest, void*);
    va_end(rest);

    if (is_lock_command(command) && is_node(fd)) return lock_node(fd, command, argument);
    if (command == F_SETFL && is_node(fd))  // no node sends SIGIO
        return NEXT(fcntl)(fd, command, reinterpret_cast<long>(argument) & ~long{O_ASYNC});
    const int result = NEXT(fcntl)(fd, command, argument);
    if (command == F_DUPFD || command == F_DUPFD_CLOEXEC) return duplicated(result);
    if (command == F_GETFL && result >= 0)
        if (const auto file = identify(fd)) return node_status_flags(result, *file);
    return result;
}
INTERPOSE_ALIAS(fcntl64, fcntl);

INTERPOSE(int, pidfd_getfd, (int process, int fd, unsigned flags)) {
    return duplicated(static_cast<int>(kernel(SYS_pidfd_getfd, process, fd, flags)));
}

}  // namespace subdevsim::preload
