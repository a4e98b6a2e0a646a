// Every way to open a file by its path.
#include <cstdarg>
#include <cstdio>

#include "tools/preload/calls.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/overlay.hpp"

namespace subdevsim::preload {
namespace {

// Opens something in the tree. Nothing can be created there, as in sysfs.
int open_redirected(const char* path, int flags) {
    note_opened(-1, false);
    struct stat status{};
    if (kernel(SYS_newfstatat, AT_FDCWD, path, &status,
               flags & O_NOFOLLOW ? AT_SYMLINK_NOFOLLOW : 0) != 0)
        return errno == ENOENT && flags & O_CREAT ? fail(EACCES) : -1;
    if (flags & O_CREAT && flags & O_EXCL) return fail(EEXIST);
    if (is_placeholder(status) && !(flags & (O_PATH | O_DIRECTORY)))
        return open_node(static_cast<dev_t>(status.st_size), flags);
    if (S_ISREG(status.st_mode) && !(flags & O_PATH) && (flags & O_ACCMODE) != O_RDONLY)
        return fail(EACCES);
    return static_cast<int>(kernel(SYS_openat, AT_FDCWD, path, flags & ~(O_CREAT | O_TRUNC)));
}

template <class Open>
int open_anywhere(int folder, const char* path, int flags, Open open_elsewhere) {
    return at_real_path(folder, path, !(flags & O_NOFOLLOW), [&](int, const char* real, bool ours) {
        if (ours) return open_redirected(real, flags);
        const int fd = open_elsewhere(real);
        note_opened(fd, fd >= 0 && flags & O_NOFOLLOW && !may_name_shared_folder(path));
        // Opening /proc/self/fd/N of a node is a fresh open, but a socket cannot be opened.
        const auto file = fd < 0 && errno == ENXIO ? identify_link(folder, path) : std::nullopt;
        return file ? open_node(file->rdev, flags) : fd;
    });
}

mode_t mode_argument(int flags, va_list rest) {
    return flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
}

int stream_flags(const char* mode) {
    const int access = strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY;
    return access | (strchr(mode, 'e') ? O_CLOEXEC : 0);
}

}  // namespace

INTERPOSE(int, open, (const char* path, int flags, ...)) {
    va_list rest;
    va_start(rest, flags);
    const mode_t mode = mode_argument(flags, rest);
    va_end(rest);
    return open_anywhere(AT_FDCWD, path, flags,
                         [&](const char* real) { return NEXT(open)(real, flags, mode); });
}
INTERPOSE_ALIAS(open64, open);

INTERPOSE(int, openat, (int folder, const char* path, int flags, ...)) {
    va_list rest;
    va_start(rest, flags);
    const mode_t mode = mode_argument(flags, rest);
    va_end(rest);
    return open_anywhere(folder, path, flags,
                         [&](const char* real) { return NEXT(openat)(folder, real, flags, mode); });
}
INTERPOSE_ALIAS(openat64, openat);

INTERPOSE(int, __open_2, (const char* path, int flags)) {
    return open_anywhere(AT_FDCWD, path, flags,
                         [&](const char* real) { return NEXT(__open_2)(real, flags); });
}
INTERPOSE_ALIAS(__open64_2, __open_2);

INTERPOSE(int, __openat_2, (int folder, const char* path, int flags)) {
    return open_anywhere(folder, path, flags,
                         [&](const char* real) { return NEXT(__openat_2)(folder, real, flags); });
}
INTERPOSE_ALIAS(__openat64_2, __openat_2);

INTERPOSE(FILE*, fopen, (const char* path, const char* mode)) {
    return at_real_path(AT_FDCWD, path, true, [&](int, const char* real, bool ours) -> FILE* {
        if (!ours) return NEXT(fopen)(real, mode);
        const int fd = open_redirected(real, stream_flags(mode));
        FILE* stream = fd < 0 ? nullptr : fdopen(fd, mode);
        if (!stream) close_quietly(fd);
        return stream;
    });
}
INTERPOSE_ALIAS(fopen64, fopen);

}  // namespace subdevsim::preload
