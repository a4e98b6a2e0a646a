#include "tools/preload/path_syscalls.hpp"

#include <linux/openat2.h>

#include <type_traits>

#include "tools/preload/checked_copy.hpp"
#include "tools/preload/entries.hpp"
#include "tools/preload/overlay.hpp"
#include "tools/preload/path_calls.hpp"

namespace subdevsim::preload {
namespace {

// A register, which becomes whatever the function takes.
struct Register {
    long value;
    template <class T>
    operator T() const {  // NOLINT(google-explicit-constructor)
        if constexpr (std::is_pointer_v<T>)
            return reinterpret_cast<T>(value);
        else
            return static_cast<T>(value);
    }
};

// The kernel judges the request, and the way as far as it knows it.
long open_restricted(int folder, const char* path, const open_how* request, size_t size) {
    open_how how{};
    Path real;
    if (size < sizeof how || !resolve(folder, path, true, real) ||
        !checked_copy(&how, request, sizeof how) || how.resolve & RESOLVE_IN_ROOT)
        return kernel(SYS_openat2, folder, path, request, size);
    const open_how look{O_PATH | O_CLOEXEC | (how.flags & O_NOFOLLOW), 0, how.resolve};
    const auto found = static_cast<int>(kernel(SYS_openat2, folder, path, &look, sizeof look));
    if (found < 0 && errno != ENOENT) return -1;
    close_quietly(found);
    const int last_link = how.resolve & RESOLVE_NO_SYMLINKS ? O_NOFOLLOW : 0;
    return interposed_openat(folder, path, static_cast<int>(how.flags) | last_link,
                             static_cast<mode_t>(how.mode));
}

#ifdef SYS_open
// The calls that arm64 never had.
std::optional<long> old_path_syscall(long number, Register a, Register b, Register c) {
    switch (number) {
    case SYS_open:
        return interposed_openat(AT_FDCWD, a, b, c.value);
    case SYS_creat:
        return interposed_openat(AT_FDCWD, a, O_WRONLY | O_CREAT | O_TRUNC, b.value);
    case SYS_stat:
        return interposed_fstatat(AT_FDCWD, a, b, 0);
    case SYS_lstat:
        return interposed_fstatat(AT_FDCWD, a, b, AT_SYMLINK_NOFOLLOW);
    case SYS_access:
        return interposed_faccessat(AT_FDCWD, a, b, 0);
    case SYS_readlink:
        return interposed_readlinkat(AT_FDCWD, a, b, c);
    case SYS_getdents:
        return read_old_entries(a, b, c);
    case SYS_mkdir:
        return interposed_mkdirat(AT_FDCWD, a, b);
    case SYS_mknod:
        return interposed_mknodat(AT_FDCWD, a, b, static_cast<u32>(c.value));
    case SYS_symlink:
        return interposed_symlinkat(a, AT_FDCWD, b);
    case SYS_link:
        return interposed_linkat(AT_FDCWD, a, AT_FDCWD, b, 0);
    case SYS_rename:
        return interposed_renameat2(AT_FDCWD, a, AT_FDCWD, b, 0);
    case SYS_unlink:
        return interposed_unlinkat(AT_FDCWD, a, 0);
    case SYS_rmdir:
        return interposed_unlinkat(AT_FDCWD, a, AT_REMOVEDIR);
    case SYS_chmod:
        return interposed_fchmodat(AT_FDCWD, a, b, 0);
    case SYS_chown:
        return interposed_fchownat(AT_FDCWD, a, b, c, 0);
    case SYS_lchown:
        return interposed_fchownat(AT_FDCWD, a, b, c, AT_SYMLINK_NOFOLLOW);
    default:
        return std::nullopt;
    }
}
#endif

}  // namespace

std::optional<long> path_syscall(long number, const long* args) {
    const Register a{args[0]};
    const Register b{args[1]};
    const Register c{args[2]};
    const Register d{args[3]};
    const Register e{args[4]};
    switch (number) {
    case SYS_openat:
        return interposed_openat(a, b, c, d.value);
    case SYS_openat2:
        return open_restricted(a, b, c, d);
    case SYS_fstat:
        return interposed_fstat(a, b);
    case SYS_newfstatat:
        return interposed_fstatat(a, b, c, d);
    case SYS_statx:
        return interposed_statx(a, b, c, d, e);
    case SYS_faccessat:
        return interposed_faccessat(a, b, c, 0);
    case SYS_faccessat2:
        return interposed_faccessat(a, b, c, d);
    case SYS_readlinkat:
        return interposed_readlinkat(a, b, c, d);
    case SYS_getdents64:
        return interposed_getdents64(a, b, static_cast<u32>(c.value));
    case SYS_chdir:
        return interposed_chdir(a);
    case SYS_fchdir:
        return interposed_fchdir(a);
    case SYS_getcwd:
        if (kernel(SYS_getcwd, a.value, b.value) < 0) return -1;
        return strlen(show_working_folder(a)) + 1;
    case SYS_statfs:
        return interposed_statfs(a, b);
    case SYS_fstatfs:
        return interposed_fstatfs(a, b);
    case SYS_getxattr:
        return interposed_getxattr(a, b, c, d);
    case SYS_lgetxattr:
        return interposed_lgetxattr(a, b, c, d);
    case SYS_listxattr:
        return interposed_listxattr(a, b, c);
    case SYS_llistxattr:
        return interposed_llistxattr(a, b, c);
    case SYS_setxattr:
        return interposed_setxattr(a, b, c, d, e);
    case SYS_lsetxattr:
        return interposed_lsetxattr(a, b, c, d, e);
    case SYS_removexattr:
        return interposed_removexattr(a, b);
    case SYS_lremovexattr:
        return interposed_lremovexattr(a, b);
    case SYS_inotify_add_watch:
        return interposed_inotify_add_watch(a, b, c);
    case SYS_inotify_rm_watch:
        return interposed_inotify_rm_watch(a, b);
    case SYS_mkdirat:
        return interposed_mkdirat(a, b, c);
    case SYS_mknodat:
        return interposed_mknodat(a, b, c, static_cast<u32>(d.value));
    case SYS_symlinkat:
        return interposed_symlinkat(a, b, c);
    case SYS_linkat:
        return interposed_linkat(a, b, c, d, e);
    case SYS_renameat:
        return interposed_renameat2(a, b, c, d, 0);
    case SYS_renameat2:
        return interposed_renameat2(a, b, c, d, e);
    case SYS_unlinkat:
        return interposed_unlinkat(a, b, c);
    case SYS_fchmodat:
        return interposed_fchmodat(a, b, c, 0);
    case SYS_fchownat:
        return interposed_fchownat(a, b, c, d, e);
    case SYS_truncate:
        return interposed_truncate(a, b);
    case SYS_utimensat:
        // Without a path it is futimens, which libc's function refuses.
        if (!b.value) return std::nullopt;
        return interposed_utimensat(a, b, c, d);
    default:
#ifdef SYS_open
        return old_path_syscall(number, a, b, c);
#else
        return std::nullopt;
#endif
    }
}

}  // namespace subdevsim::preload
