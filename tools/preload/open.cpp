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
    if (flags & O_PATH) flags &= O_PATH | O_CLOEXEC | O_DIRECTORY | O_NOFOLLOW;
    struct stat status{};
    if (kernel(SYS_newfstatat, AT_FDCWD, path, &status,
               flags & O_NOFOLLOW ? AT_SYMLINK_NOFOLLOW : 0) != 0)
        return flags & O_CREAT && lacks_only_last_name(path) ? fail(EACCES) : -1;
    if (flags & O_CREAT && flags & O_EXCL) return fail(EEXIST);
    if (S_ISDIR(status.st_mode) && flags & O_CREAT) return fail(EISDIR);
    if (S_ISDIR(status.st_mode) && (flags & O_TMPFILE) == O_TMPFILE) return fail(EACCES);
    if (is_placeholder(status) && !(flags & (O_PATH | O_DIRECTORY)))
        return open_node(static_cast<dev_t>(status.st_size), flags);
    if (S_ISREG(status.st_mode) && !(flags & (O_PATH | O_DIRECTORY)) &&
        flags & (O_ACCMODE | O_TRUNC))
        return fail(EACCES);
    return static_cast<int>(kernel(SYS_openat, AT_FDCWD, path, (flags & ~O_CREAT) | overlay_flag));
}

bool has_real_cameras() {
    static std::atomic<int> answer = -1;
    if (answer < 0) answer = exists("/sys/class/video4linux") || exists("/dev/video0");
    return answer;
}

// Through a user's link, the kernel would open a hidden camera, or create a file in a node's place.
bool is_misleading_link(int folder, const char* path, int flags, Path& real) {
    if (flags & (O_NOFOLLOW | O_DIRECTORY | O_EXCL) || tree_root().empty()) return false;
    const KeepErrno keep;
    return (flags & O_CREAT || has_real_cameras()) && real.read_link(folder, path) &&
           resolve(folder, path, true, real) && is_in_tree(real.view());
}

template <class Open>
int open_anywhere(int folder, const char* path, int flags, Open open_elsewhere) {
    if (Path real; is_misleading_link(folder, path, flags, real))
        return open_redirected(real.c_str(), flags);
    const bool follow = !(flags & O_NOFOLLOW) && !(flags & O_CREAT && flags & O_EXCL);
    return at_real_path(folder, path, follow, [&](int, const char* real, bool ours) {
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

INTERPOSE(int, creat, (const char* path, mode_t mode)) {
    return interposed_open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}
INTERPOSE_ALIAS(creat64, creat);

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
        int fd = -1;
        if (ours) {
            fd = open_redirected(real, stream_flags(mode));
        } else {
            FILE* plain = NEXT(fopen)(real, mode);
            const auto file =
                !plain && errno == ENXIO ? identify_link(AT_FDCWD, path) : std::nullopt;
            if (!file) return plain;
            fd = open_node(file->rdev, stream_flags(mode));
        }
        FILE* stream = fd < 0 ? nullptr : fdopen(fd, mode);
        if (!stream) close_quietly(fd);
        return stream;
    });
}
INTERPOSE_ALIAS(fopen64, fopen);

}  // namespace subdevsim::preload
