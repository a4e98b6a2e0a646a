// stat and its kin, which show our nodes as character devices.
#include <sys/sysmacros.h>

#include "daemon/socket/wire.hpp"
#include "tools/preload/descriptors.hpp"
#include "tools/preload/overlay.hpp"

namespace subdevsim::preload {
namespace {

constexpr mode_t node_mode = S_IFCHR | 0660;

// Both kinds of result, behind one face.
mode_t mode_of(const struct stat& status) {
    return status.st_mode;
}
mode_t mode_of(const struct statx& status) {
    return status.stx_mode;
}

void show_as_node(struct stat& status) {
    status.st_rdev = static_cast<dev_t>(status.st_size);
    status.st_mode = node_mode;
    status.st_size = status.st_blocks = 0;
}
void show_as_node(struct statx& status) {
    status.stx_rdev_major = major(status.stx_size);
    status.stx_rdev_minor = minor(status.stx_size);
    status.stx_mode = node_mode;
    status.stx_size = status.stx_blocks = 0;
}

void stand_in_for_vanished(struct stat& status, dev_t rdev) {
    status.st_size = static_cast<off_t>(rdev);
}
void stand_in_for_vanished(struct statx& status, dev_t rdev) {
    status.stx_size = rdev;
}

void move_to_folder(struct stat& status, const char* host) {
    struct stat folder{};
    if (kernel(SYS_newfstatat, AT_FDCWD, host, &folder, 0) == 0) status.st_dev = folder.st_dev;
    status.st_ino = shown_inode(status.st_ino);
    status.st_mode &= ~mode_t{S_ISVTX};
    if (S_ISREG(status.st_mode)) status.st_mode &= ~mode_t{S_IWUSR};
    if (S_ISDIR(status.st_mode)) status.st_size = 0;
    status.st_blocks = 0;
}
void move_to_folder(struct statx& status, const char* host) {
    // Newer kernels have two kinds of mount id, and the answer says which was asked for.
    constexpr unsigned unique_mount_id = 0x4000;
    struct statx folder{};
    if (kernel(SYS_statx, AT_FDCWD, host, 0, status.stx_mask & unique_mount_id, &folder) == 0) {
        status.stx_dev_major = folder.stx_dev_major;
        status.stx_dev_minor = folder.stx_dev_minor;
        status.stx_mnt_id = folder.stx_mnt_id;
    }
    status.stx_ino = shown_inode(status.stx_ino);
    status.stx_mode &= static_cast<u16>(~S_ISVTX);
    if (S_ISREG(status.stx_mode)) status.stx_mode &= static_cast<u16>(~S_IWUSR);
    if (S_ISDIR(status.stx_mode)) status.stx_size = 0;
    status.stx_blocks = 0;
}

// What is in the tree seems to be on the file system around it, so `find -xdev` goes in.
template <class Status>
void show_in_place(Status& status, std::string_view real) {
    const KeepErrno keep;
    if (mode_of(status) == wire::placeholder_mode) show_as_node(status);
    Path host;
    find_host_folder(real, host);
    move_to_folder(status, host.c_str());
}

// `query(path)` fills the status in again, from a path.
template <class Status, class Query>
void show_open_node(const std::optional<NodeFile>& file, Status& status, Query query) {
    if (!file) return;
    const KeepErrno keep;
    Path real;
    if (find_placeholder(file->rdev, real) && query(real.c_str()) == 0)
        return show_in_place(status, real.view());
    stand_in_for_vanished(status, file->rdev);
    show_as_node(status);
}

template <class Status, class Query>
void adjust_descriptor_status(int fd, Status& status, Query query) {
    const mode_t mode = mode_of(status);
    Path real;
    if (S_ISSOCK(mode))
        show_open_node(identify(fd), status, query);
    else if ((has_tree_mark(mode) || S_ISLNK(mode)) && find_in_tree(fd, real))
        show_in_place(status, real.view());
}

// `query(folder, path, flags)` is the real call.
template <class Status, class Query>
int status_at(int folder, const char* path, int flags, Status* status, Query query) {
    const bool follow = !(flags & AT_SYMLINK_NOFOLLOW);
    const auto query_path = [&](const char* other) { return query(AT_FDCWD, other, flags); };
    return at_real_path(folder, path, follow, [&](int at, const char* real, bool ours) {
        if (query(at, real, flags) != 0) return -1;
        const mode_t mode = mode_of(*status);
        Path hidden;
        if (ours) {
            show_in_place(*status, real);
        } else if (flags & AT_EMPTY_PATH && (!real || !*real)) {
            adjust_descriptor_status(folder, *status, query_path);
        } else if (S_ISSOCK(mode) && follow) {
            show_open_node(identify_link(at, real), *status, query_path);
        } else if ((has_tree_mark(mode) || (S_ISCHR(mode) && follow)) &&
                   resolve(folder, path, follow, hidden) && is_in_tree(hidden.view())) {
            // It is a link to a hidden camera, or starts in an inherited folder of the tree.
            if (query_path(hidden.c_str()) != 0) return -1;
            show_in_place(*status, hidden.view());
        }
        return 0;
    });
}

}  // namespace

INTERPOSE(int, fstatat, (int folder, const char* path, struct stat* status, int flags)) {
    return status_at(folder, path, flags, status, [&](int at, const char* real, int how) {
        return NEXT(fstatat)(at, real, status, how);
    });
}
INTERPOSE_ALIAS(fstatat64, fstatat);

INTERPOSE(int, statx,
          (int folder, const char* path, int flags, unsigned mask, struct statx* status)) {
    return status_at(folder, path, flags, status, [&](int at, const char* real, int how) {
        return NEXT(statx)(at, real, how, mask, status);
    });
}

INTERPOSE(int, stat, (const char* path, struct stat* status)) {
    return interposed_fstatat(AT_FDCWD, path, status, 0);
}
INTERPOSE_ALIAS(stat64, stat);

INTERPOSE(int, lstat, (const char* path, struct stat* status)) {
    return interposed_fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}
INTERPOSE_ALIAS(lstat64, lstat);

INTERPOSE(int, fstat, (int fd, struct stat* status)) {
    if (NEXT(fstat)(fd, status) != 0) return -1;
    adjust_descriptor_status(fd, *status, [&](const char* path) {
        return kernel(SYS_newfstatat, AT_FDCWD, path, status, 0);
    });
    return 0;
}
INTERPOSE_ALIAS(fstat64, fstat);

// Programs built against glibc before 2.33 call these.
INTERPOSE(int, __xstat, (int, const char* path, struct stat* status)) {
    return interposed_stat(path, status);
}
INTERPOSE_ALIAS(__xstat64, __xstat);

INTERPOSE(int, __lxstat, (int, const char* path, struct stat* status)) {
    return interposed_lstat(path, status);
}
INTERPOSE_ALIAS(__lxstat64, __lxstat);

INTERPOSE(int, __fxstat, (int, int fd, struct stat* status)) {
    return interposed_fstat(fd, status);
}
INTERPOSE_ALIAS(__fxstat64, __fxstat);

INTERPOSE(int, __fxstatat, (int, int folder, const char* path, struct stat* status, int flags)) {
    return interposed_fstatat(folder, path, status, flags);
}
INTERPOSE_ALIAS(__fxstatat64, __fxstatat);

}  // namespace subdevsim::preload
