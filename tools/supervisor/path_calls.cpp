// The calls that take or give a path, and those that read a folder.
#include <dirent.h>
#include <linux/openat2.h>
#include <sys/inotify.h>
#include <sys/statfs.h>
#include <sys/xattr.h>

#include "tools/preload/descriptors.hpp"
#include "tools/preload/inotify.hpp"
#include "tools/preload/overlay.hpp"
#include "tools/supervisor/borrowed_thread.hpp"
#include "tools/supervisor/caller_path.hpp"
#include "tools/supervisor/sleepers.hpp"
#include "tools/supervisor/system_calls.hpp"

namespace subdevsim::supervisor {
namespace {

using preload::kernel;

constexpr size_t largest_answer = 64 << 10;

// Has the caller make a call on one of our descriptors, which comes before the other arguments.
long call_on(Trap& trap, int fd, const char* purpose, long number, u64 second = 0, u64 third = 0) {
    BorrowedThread* thread = BorrowedThread::of(trap, purpose, fd);
    if (!thread) return -EPERM;
    const long lent = thread->lent();
    return thread->finish(lent < 0 ? lent
                                   : thread->call(number, {static_cast<u64>(lent), second, third}));
}

bool is_other_user(const Trap& trap) {
    struct stat status{};
    const std::string folder = "/proc/" + std::to_string(trap.thread());
    return kernel(SYS_newfstatat, AT_FDCWD, folder.c_str(), &status, 0) != 0 ||
           status.st_uid != geteuid();
}

// The kernel hands over no O_PATH descriptor. A readable one serves as well, except for a link.
long give_path_descriptor(Trap& trap, int fd, u64 path_address, int flags) {
    struct stat status{};
    kernel(SYS_fstat, fd, &status);
    const std::string link = "/proc/self/fd/" + std::to_string(fd);
    if (!S_ISLNK(status.st_mode)) {
        const UniqueFd readable(
            static_cast<int>(kernel(SYS_openat, AT_FDCWD, link.c_str(),
                                    O_RDONLY | O_NONBLOCK | O_CLOEXEC | preload::overlay_flag)));
        return readable ? trap.give(readable.get(), (flags & O_CLOEXEC) != 0) : -errno;
    }
    preload::Path real;
    real.read_link(AT_FDCWD, link.c_str());
    real.truncate(real.view().rfind('/') + 1);
    const UniqueFd parent(
        static_cast<int>(kernel(SYS_openat, AT_FDCWD, real.c_str(), O_RDONLY | O_CLOEXEC)));
    const size_t name = trap.load_text(path_address).value_or("").rfind('/') + 1;
    return call_on(trap, parent.get(), "opening a symbolic link in sysfs", SYS_openat,
                   path_address + name, static_cast<u64>(flags));
}

Verdict open_path(Trap& trap, int folder, u64 address, int flags, u64 mode) {
    const auto path = CallerPath::if_ours(trap, folder, address, !(flags & O_NOFOLLOW));
    if (!path) return pass;
    // We must not lend our rights to the machine's files, but its folders are needed to walk on.
    if (path->leaves_tree && is_other_user(trap)) flags = (flags & ~O_CREAT) | O_DIRECTORY;
    end_calls_of_the_dead();
    const UniqueFd fd(openat(path->at(), path->text.c_str(), flags | O_CLOEXEC, mode));
    if (!fd) return -errno;
    if (flags & O_PATH && !preload::identify(fd.get()))
        return give_path_descriptor(trap, fd.get(), address, flags);
    return trap.give(fd.get(), (flags & O_CLOEXEC) != 0);
}

// A restricted resolution is the kernel's to judge, unless all that it forbids is to leave a
// folder.
Verdict open_how_told(Trap& trap) {
    const auto how =
        trap.argument(3) >= sizeof(open_how) ? trap.load<open_how>(trap.argument(2)) : std::nullopt;
    if (!how || how->flags > INT32_MAX || how->resolve & RESOLVE_IN_ROOT) return pass;
    return open_path(trap, trap.int_argument(0), trap.argument(1), static_cast<int>(how->flags),
                     how->mode);
}

// Ours and the kernel's answer are compared, so that the caller gets the kernel's own if it can.
template <class Status, class Query>
Verdict descriptor_status(Trap& trap, int number, u64 address, Query query) {
    const UniqueFd fd = trap.descriptor(number);
    Status ours{};
    Status kernels{};
    if (!fd || query(fd.get(), ours, true) != 0 || query(fd.get(), kernels, false) != 0 ||
        std::memcmp(&ours, &kernels, sizeof ours) ==
            0)  // NOLINT(bugprone-suspicious-memory-comparison): both began as zeros
        return pass;
    return trap.store(address, &ours, sizeof ours, 0);
}

// `query(folder, path, status, ours)` makes the call through the library, or else straight.
template <class Status, class Query>
Verdict status_at(Trap& trap, int folder, u64 path_address, int flags, u64 address, Query query) {
    auto text = path_address == 0 ? std::optional<std::string>("") : trap.load_text(path_address);
    if (!text) return pass;
    if (text->empty() && flags & AT_EMPTY_PATH)
        return descriptor_status<Status>(
            trap, folder, address,
            [&](int fd, Status& status, bool ours) { return query(fd, "", status, ours); });
    const auto path =
        CallerPath::if_ours(trap, folder, std::move(*text), !(flags & AT_SYMLINK_NOFOLLOW));
    if (!path) return pass;
    Status status{};
    if (query(path->at(), path->text.c_str(), status, true) != 0) return -errno;
    return trap.store(address, &status, sizeof status, 0);
}

Verdict stat_at(Trap& trap, int folder, u64 path, int flags, u64 address) {
    return status_at<struct stat>(trap, folder, path, flags, address,
                                  [&](int at, const char* name, struct stat& status, bool ours) {
                                      return ours
                                                 ? fstatat(at, name, &status, flags)
                                                 : kernel(SYS_newfstatat, at, name, &status, flags);
                                  });
}

Verdict extended_stat(Trap& trap) {
    const int flags = trap.int_argument(2);
    const auto mask = static_cast<unsigned>(trap.argument(3));
    return status_at<struct statx>(
        trap, trap.int_argument(0), trap.argument(1), flags, trap.argument(4),
        [&](int at, const char* name, struct statx& status, bool ours) {
            return ours ? statx(at, name, flags, mask, &status)
                        : kernel(SYS_statx, at, name, flags, mask, &status);
        });
}

Verdict file_system_status(Trap& trap) {
    const auto path = CallerPath::if_ours(trap, AT_FDCWD, trap.argument(0), true);
    if (!path) return pass;
    struct statfs status{};
    if (statfs(path->whole().c_str(), &status) != 0) return -errno;
    return trap.store(trap.argument(1), &status, sizeof status, 0);
}

Verdict file_system_status_of_descriptor(Trap& trap) {
    return descriptor_status<struct statfs>(
        trap, trap.int_argument(0), trap.argument(1), [](int fd, struct statfs& status, bool ours) {
            return ours ? fstatfs(fd, &status) : kernel(SYS_fstatfs, fd, &status);
        });
}

Verdict check_access(Trap& trap, int folder, u64 address, int mode, int flags) {
    const auto path = CallerPath::if_ours(trap, folder, address, !(flags & AT_SYMLINK_NOFOLLOW));
    return path ? Verdict(outcome(faccessat(path->at(), path->text.c_str(), mode, flags))) : pass;
}

// `fill(buffer, size)` returns how much it has written, or with size 0 how much it would.
template <class Fill>
long fill_buffer(const Trap& trap, u64 address, u64 size, Fill fill) {
    std::vector<char> buffer(std::min<u64>(size, largest_answer));
    const long length = outcome(fill(buffer.data(), buffer.size()));
    return length <= 0 || size == 0
               ? length
               : trap.store(address, buffer.data(), static_cast<size_t>(length), length);
}

Verdict read_link(Trap& trap, int folder, size_t first) {
    const auto path = CallerPath::if_ours(trap, folder, trap.argument(first), false);
    if (!path || trap.int_argument(first + 2) <= 0) return pass;
    return fill_buffer(trap, trap.argument(first + 1), static_cast<u32>(trap.argument(first + 2)),
                       [&](char* buffer, size_t size) {
                           return readlinkat(path->at(), path->text.c_str(), buffer, size);
                       });
}

template <bool Follow>
Verdict get_attribute(Trap& trap) {
    const auto path = CallerPath::if_ours(trap, AT_FDCWD, trap.argument(0), Follow);
    const auto name = path ? trap.load_text(trap.argument(1)) : std::nullopt;
    if (!path || !name) return pass;
    return fill_buffer(trap, trap.argument(2), trap.argument(3), [&](char* buffer, size_t size) {
        return (Follow ? getxattr : lgetxattr)(path->whole().c_str(), name->c_str(), buffer, size);
    });
}

template <bool Follow>
Verdict list_attributes(Trap& trap) {
    const auto path = CallerPath::if_ours(trap, AT_FDCWD, trap.argument(0), Follow);
    if (!path) return pass;
    return fill_buffer(trap, trap.argument(1), trap.argument(2), [&](char* buffer, size_t size) {
        return (Follow ? listxattr : llistxattr)(path->whole().c_str(), buffer, size);
    });
}

Verdict change_folder(Trap& trap) {
    const auto path = CallerPath::if_ours(trap, AT_FDCWD, trap.argument(0), true);
    if (!path) return pass;
    const UniqueFd folder(
        openat(path->at(), path->text.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    return folder ? call_on(trap, folder.get(), "changing to a simulated folder", SYS_fchdir)
                  : -errno;
}

Verdict current_folder(Trap& trap) {
    preload::Path real;
    real.read_link(AT_FDCWD, ("/proc/" + std::to_string(trap.thread()) + "/cwd").c_str());
    const std::string visible(preload::client_view(real.view()));
    if (visible == real.view()) return pass;
    if (visible.size() >= trap.argument(1)) return -ERANGE;
    return trap.store(trap.argument(0), visible.c_str(), visible.size() + 1,
                      std::ssize(visible) + 1);
}

Verdict read_folder(Trap& trap) {
    const UniqueFd folder = trap.descriptor(trap.int_argument(0));
    if (!folder || !preload::is_shared_or_ours(folder.get())) return pass;
    return fill_buffer(
        trap, trap.argument(1), static_cast<u32>(trap.argument(2)),
        [&](char* buffer, size_t size) { return getdents64(folder.get(), buffer, size); });
}

// A folder that we add entries to is watched by us as well, though its path is not ours.
Verdict add_watch(Trap& trap) {
    const auto mask = static_cast<u32>(trap.argument(2));
    const auto text = trap.load_text(trap.argument(1));
    const UniqueFd inotify = trap.descriptor(trap.int_argument(0));
    if (!text || !inotify) return pass;
    auto path = CallerPath::if_ours(trap, AT_FDCWD, *text, !(mask & IN_DONT_FOLLOW));
    if (!path) {
        const std::string start =
            text->starts_with('/') ? "" : "/proc/" + std::to_string(trap.thread()) + "/cwd/";
        path = {UniqueFd(static_cast<int>(
                    kernel(SYS_openat, AT_FDCWD, (start + *text).c_str(), O_PATH | O_CLOEXEC))),
                "."};
        if (!path->folder || !preload::is_shared_or_ours(path->at())) return pass;
    }
    return outcome(inotify_add_watch(inotify.get(), path->whole().c_str(), mask));
}

Verdict remove_watch(Trap& trap) {
    const UniqueFd inotify = trap.descriptor(trap.int_argument(0));
    if (!inotify || !preload::watches_tree(inotify.get())) return pass;
    return outcome(inotify_rm_watch(inotify.get(), trap.int_argument(1)));
}

}  // namespace

std::span<const SystemCall> path_calls() {
    // clang-format off
    static constexpr SystemCall calls[] = {
        {SYS_open, [](Trap& t) { return open_path(t, AT_FDCWD, t.argument(0), t.int_argument(1), t.argument(2)); }},
        {SYS_openat, [](Trap& t) { return open_path(t, t.int_argument(0), t.argument(1), t.int_argument(2), t.argument(3)); }},
        {SYS_creat, [](Trap& t) { return open_path(t, AT_FDCWD, t.argument(0), O_CREAT | O_WRONLY | O_TRUNC, t.argument(1)); }},
        {SYS_openat2, open_how_told},
        {SYS_stat, [](Trap& t) { return stat_at(t, AT_FDCWD, t.argument(0), 0, t.argument(1)); }},
        {SYS_lstat, [](Trap& t) { return stat_at(t, AT_FDCWD, t.argument(0), AT_SYMLINK_NOFOLLOW, t.argument(1)); }},
        {SYS_fstat, [](Trap& t) { return stat_at(t, t.int_argument(0), 0, AT_EMPTY_PATH, t.argument(1)); }},
        {SYS_newfstatat, [](Trap& t) { return stat_at(t, t.int_argument(0), t.argument(1), t.int_argument(3), t.argument(2)); }},
        {SYS_statx, extended_stat},
        {SYS_statfs, file_system_status},
        {SYS_fstatfs, file_system_status_of_descriptor},
        {SYS_access, [](Trap& t) { return check_access(t, AT_FDCWD, t.argument(0), t.int_argument(1), 0); }},
        {SYS_faccessat, [](Trap& t) { return check_access(t, t.int_argument(0), t.argument(1), t.int_argument(2), 0); }},
        {SYS_faccessat2, [](Trap& t) { return check_access(t, t.int_argument(0), t.argument(1), t.int_argument(2), t.int_argument(3)); }},
        {SYS_readlink, [](Trap& t) { return read_link(t, AT_FDCWD, 0); }},
        {SYS_readlinkat, [](Trap& t) { return read_link(t, t.int_argument(0), 1); }},
        {SYS_getxattr, get_attribute<true>},
        {SYS_lgetxattr, get_attribute<false>},
        {SYS_listxattr, list_attributes<true>},
        {SYS_llistxattr, list_attributes<false>},
        {SYS_chdir, change_folder},
        {SYS_getcwd, current_folder},
        {SYS_getdents64, read_folder},
        {SYS_inotify_add_watch, add_watch},
        {SYS_inotify_rm_watch, remove_watch},
    };
    // clang-format on
    return calls;
}

}  // namespace subdevsim::supervisor
