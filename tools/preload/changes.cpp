// The calls that make, change or remove an entry. Ours answer as the kernel's do to a user who does
// not own them, since the tree is the daemon's and all its clients see it.
#include <sys/time.h>
#include <utime.h>

#include "tools/preload/overlay.hpp"
#include "tools/preload/path_calls.hpp"

namespace subdevsim::preload {
namespace {

// The errno for an entry of ours that is there, and for one that is not.
struct Refusals {
    int present;
    int absent;
};
constexpr Refusals of_making{EEXIST, EACCES};
constexpr Refusals of_removing{EACCES, ENOENT};
constexpr Refusals of_replacing{EACCES, EACCES};
constexpr Refusals of_altering{EPERM, ENOENT};

template <class Change>
int change_at(int folder, const char* path, bool follow, Refusals refusals, Change change) {
    return at_real_path(folder, path, follow, [&](int at, const char* real, bool ours) {
        if (!ours) return change(at, real);
        if (exists(real)) return fail(refusals.present);
        return lacks_only_last_name(real) ? fail(refusals.absent) : -1;
    });
}

bool follows(int flags) {
    return !(flags & AT_SYMLINK_NOFOLLOW);
}

int set_times(int folder, const char* path, const timeval* times, int flags) {
    if (!times) return interposed_utimensat(folder, path, nullptr, flags);
    const timespec exact[] = {{times[0].tv_sec, times[0].tv_usec * 1000},
                              {times[1].tv_sec, times[1].tv_usec * 1000}};
    return interposed_utimensat(folder, path, exact, flags);
}

}  // namespace

INTERPOSE(int, mkdirat, (int folder, const char* path, mode_t mode)) {
    return change_at(folder, path, false, of_making,
                     [&](int at, const char* real) { return NEXT(mkdirat)(at, real, mode); });
}

INTERPOSE(int, mkdir, (const char* path, mode_t mode)) {
    return change_at(AT_FDCWD, path, false, of_making,
                     [&](int, const char* real) { return NEXT(mkdir)(real, mode); });
}

INTERPOSE(int, mknodat, (int folder, const char* path, mode_t mode, dev_t rdev)) {
    return change_at(folder, path, false, of_making,
                     [&](int at, const char* real) { return NEXT(mknodat)(at, real, mode, rdev); });
}

INTERPOSE(int, mknod, (const char* path, mode_t mode, dev_t rdev)) {
    return interposed_mknodat(AT_FDCWD, path, mode, rdev);
}

INTERPOSE(int, mkfifoat, (int folder, const char* path, mode_t mode)) {
    return interposed_mknodat(folder, path, mode | S_IFIFO, 0);
}

INTERPOSE(int, mkfifo, (const char* path, mode_t mode)) {
    return interposed_mkfifoat(AT_FDCWD, path, mode);
}

INTERPOSE(int, symlinkat, (const char* target, int folder, const char* path)) {
    return change_at(folder, path, false, of_making,
                     [&](int at, const char* real) { return NEXT(symlinkat)(target, at, real); });
}

INTERPOSE(int, symlink, (const char* target, const char* path)) {
    return change_at(AT_FDCWD, path, false, of_making,
                     [&](int, const char* real) { return NEXT(symlink)(target, real); });
}

INTERPOSE(int, linkat,
          (int old_folder, const char* old_path, int folder, const char* path, int flags)) {
    const bool follow = flags & AT_SYMLINK_FOLLOW;
    return change_at(old_folder, old_path, follow, of_altering, [&](int from, const char* old) {
        return change_at(folder, path, false, of_making, [&](int at, const char* real) {
            return NEXT(linkat)(from, old, at, real, flags);
        });
    });
}

INTERPOSE(int, link, (const char* old_path, const char* path)) {
    return interposed_linkat(AT_FDCWD, old_path, AT_FDCWD, path, 0);
}

INTERPOSE(int, renameat2,
          (int old_folder, const char* old_path, int folder, const char* path, unsigned flags)) {
    return change_at(old_folder, old_path, false, of_removing, [&](int from, const char* old) {
        return change_at(folder, path, false, of_replacing, [&](int at, const char* real) {
            return NEXT(renameat2)(from, old, at, real, flags);
        });
    });
}

INTERPOSE(int, renameat, (int old_folder, const char* old_path, int folder, const char* path)) {
    return interposed_renameat2(old_folder, old_path, folder, path, 0);
}

INTERPOSE(int, rename, (const char* old_path, const char* path)) {
    return change_at(AT_FDCWD, old_path, false, of_removing, [&](int, const char* old) {
        return change_at(AT_FDCWD, path, false, of_replacing,
                         [&](int, const char* real) { return NEXT(rename)(old, real); });
    });
}

INTERPOSE(int, unlinkat, (int folder, const char* path, int flags)) {
    return change_at(folder, path, false, of_removing,
                     [&](int at, const char* real) { return NEXT(unlinkat)(at, real, flags); });
}

INTERPOSE(int, unlink, (const char* path)) {
    return change_at(AT_FDCWD, path, false, of_removing,
                     [](int, const char* real) { return NEXT(unlink)(real); });
}

INTERPOSE(int, rmdir, (const char* path)) {
    return change_at(AT_FDCWD, path, false, of_removing,
                     [](int, const char* real) { return NEXT(rmdir)(real); });
}

INTERPOSE(int, remove, (const char* path)) {
    return change_at(AT_FDCWD, path, false, of_removing,
                     [](int, const char* real) { return NEXT(remove)(real); });
}

INTERPOSE(int, fchmodat, (int folder, const char* path, mode_t mode, int flags)) {
    return change_at(folder, path, follows(flags), of_altering, [&](int at, const char* real) {
        return NEXT(fchmodat)(at, real, mode, flags);
    });
}

INTERPOSE(int, chmod, (const char* path, mode_t mode)) {
    return change_at(AT_FDCWD, path, true, of_altering,
                     [&](int, const char* real) { return NEXT(chmod)(real, mode); });
}

INTERPOSE(int, lchmod, (const char* path, mode_t mode)) {
    return interposed_fchmodat(AT_FDCWD, path, mode, AT_SYMLINK_NOFOLLOW);
}

INTERPOSE(int, fchownat, (int folder, const char* path, uid_t user, gid_t group, int flags)) {
    return change_at(folder, path, follows(flags), of_altering, [&](int at, const char* real) {
        return NEXT(fchownat)(at, real, user, group, flags);
    });
}

INTERPOSE(int, chown, (const char* path, uid_t user, gid_t group)) {
    return interposed_fchownat(AT_FDCWD, path, user, group, 0);
}

INTERPOSE(int, lchown, (const char* path, uid_t user, gid_t group)) {
    return interposed_fchownat(AT_FDCWD, path, user, group, AT_SYMLINK_NOFOLLOW);
}

// Whoever may write to a node may also touch it.
INTERPOSE(int, utimensat, (int folder, const char* path, const timespec* times, int flags)) {
    return at_real_path(folder, path, follows(flags), [&](int at, const char* real, bool ours) {
        if (!ours) return NEXT(utimensat)(at, real, times, flags);
        struct stat status{};
        if (kernel(SYS_newfstatat, at, real, &status, flags) != 0) return -1;
        if (times) return fail(EPERM);
        return is_placeholder(status) || S_ISLNK(status.st_mode) ? 0 : fail(EACCES);
    });
}

INTERPOSE(int, utimes, (const char* path, const timeval* times)) {
    return set_times(AT_FDCWD, path, times, 0);
}

INTERPOSE(int, lutimes, (const char* path, const timeval* times)) {
    return set_times(AT_FDCWD, path, times, AT_SYMLINK_NOFOLLOW);
}

INTERPOSE(int, futimesat, (int folder, const char* path, const timeval* times)) {
    return path ? set_times(folder, path, times, 0) : NEXT(futimesat)(folder, path, times);
}

INTERPOSE(int, utime, (const char* path, const utimbuf* times)) {
    if (!times) return set_times(AT_FDCWD, path, nullptr, 0);
    const timeval seconds[] = {{times->actime, 0}, {times->modtime, 0}};
    return set_times(AT_FDCWD, path, seconds, 0);
}

INTERPOSE(int, truncate, (const char* path, off_t size)) {
    return at_real_path(AT_FDCWD, path, true, [&](int at, const char* real, bool ours) {
        if (!ours) return NEXT(truncate)(real, size);
        struct stat status{};
        if (kernel(SYS_newfstatat, at, real, &status, 0) != 0) return -1;
        return fail(is_placeholder(status) ? EINVAL : S_ISDIR(status.st_mode) ? EISDIR : EACCES);
    });
}
INTERPOSE_ALIAS(truncate64, truncate);

INTERPOSE(int, setxattr,
          (const char* path, const char* name, const void* value, size_t size, int flags)) {
    return change_at(AT_FDCWD, path, true, of_altering, [&](int, const char* real) {
        return NEXT(setxattr)(real, name, value, size, flags);
    });
}

INTERPOSE(int, lsetxattr,
          (const char* path, const char* name, const void* value, size_t size, int flags)) {
    return change_at(AT_FDCWD, path, false, of_altering, [&](int, const char* real) {
        return NEXT(lsetxattr)(real, name, value, size, flags);
    });
}

INTERPOSE(int, removexattr, (const char* path, const char* name)) {
    return change_at(AT_FDCWD, path, true, of_altering,
                     [&](int, const char* real) { return NEXT(removexattr)(real, name); });
}

INTERPOSE(int, lremovexattr, (const char* path, const char* name)) {
    return change_at(AT_FDCWD, path, false, of_altering,
                     [&](int, const char* real) { return NEXT(lremovexattr)(real, name); });
}

}  // namespace subdevsim::preload
