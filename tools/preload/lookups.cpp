// The other calls that take or give a path.
#include <sys/statfs.h>
#include <sys/statvfs.h>

#include <algorithm>
#include <cstdlib>

#include "tools/preload/descriptors.hpp"
#include "tools/preload/overlay.hpp"

namespace subdevsim::preload {
namespace {

template <class Check>
int check_access(int folder, const char* path, int mode, bool follow, Check check) {
    return at_real_path(folder, path, follow, [&](int at, const char* real, bool ours) {
        struct stat status{};
        if (!ours || kernel(SYS_newfstatat, at, real, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
            S_ISLNK(status.st_mode))
            return check(at, real, mode);
        // Of all that is in the tree, only nodes can be written to.
        if (check(at, real, mode & ~W_OK) != 0) return -1;
        return mode & W_OK && !is_placeholder(status) ? fail(EACCES) : 0;
    });
}

// Calls `query(path)` for the file system that a path seems to be on.
template <class Query>
auto on_file_system(const char* path, Query query) {
    return at_real_path(AT_FDCWD, path, true, [&](int, const char* real, bool ours) {
        if (!ours || !exists(real)) return query(real);
        Path host;
        find_host_folder(real, host);
        return query(host.c_str());
    });
}

// Finds that file system for an open node, or a file of the tree.
bool find_host_of(int fd, Path& host) {
    const KeepErrno keep;
    struct stat status{};
    if (tree_root().empty() || kernel(SYS_fstat, fd, &status) != 0) return false;
    if (S_ISSOCK(status.st_mode) && identify(fd)) {
        host.assign("/dev");
        return true;
    }
    Path real;
    if (!(has_tree_mark(status.st_mode) || S_ISLNK(status.st_mode)) || !find_in_tree(fd, real))
        return false;
    find_host_folder(real.view(), host);
    return true;
}

}  // namespace

INTERPOSE(int, faccessat, (int folder, const char* path, int mode, int flags)) {
    return check_access(folder, path, mode, !(flags & AT_SYMLINK_NOFOLLOW),
                        [&](int at, const char* real, int wanted) {
                            return NEXT(faccessat)(at, real, wanted, flags);
                        });
}

INTERPOSE(int, access, (const char* path, int mode)) {
    return interposed_faccessat(AT_FDCWD, path, mode, 0);
}

INTERPOSE(int, euidaccess, (const char* path, int mode)) {
    return check_access(AT_FDCWD, path, mode, true, [](int, const char* real, int wanted) {
        return NEXT(euidaccess)(real, wanted);
    });
}
INTERPOSE_ALIAS(eaccess, euidaccess);

INTERPOSE(ssize_t, readlinkat, (int folder, const char* path, char* buffer, size_t capacity)) {
    return at_real_path(folder, path, false, [&](int at, const char* real, bool) -> ssize_t {
        const ssize_t size = NEXT(readlinkat)(at, real, buffer, capacity);
        if (size <= 0) return size;
        std::string_view target(buffer, static_cast<size_t>(size));
        // Given a full buffer, the caller tries a larger one; a shortened text would stop that.
        Path whole;
        if (target.size() == capacity && whole.read_link(at, real)) target = whole.view();
        const auto file = target.starts_with("socket:[") ? identify_link(at, real) : std::nullopt;
        Path node;
        target = client_view(file && find_placeholder(file->rdev, node) ? node.view() : target);
        const size_t length = std::min(target.size(), capacity);
        std::memmove(buffer, target.data(), length);
        return static_cast<ssize_t>(length);
    });
}

INTERPOSE(ssize_t, readlink, (const char* path, char* buffer, size_t capacity)) {
    return interposed_readlinkat(AT_FDCWD, path, buffer, capacity);
}

INTERPOSE(ssize_t, __readlinkat_chk,
          (int folder, const char* path, char* buffer, size_t size, size_t capacity)) {
    if (size > capacity) return NEXT(__readlinkat_chk)(folder, path, buffer, size, capacity);
    return interposed_readlinkat(folder, path, buffer, size);
}

INTERPOSE(ssize_t, __readlink_chk, (const char* path, char* buffer, size_t size, size_t capacity)) {
    return interposed___readlinkat_chk(AT_FDCWD, path, buffer, size, capacity);
}

INTERPOSE(char*, realpath, (const char* path, char* resolved)) {
    return at_real_path(AT_FDCWD, path, true, [&](int, const char* real, bool ours) {
        char* name = NEXT(realpath)(real, resolved);
        return ours ? to_client_view(name) : name;
    });
}

INTERPOSE(char*, __realpath_chk, (const char* path, char* resolved, size_t capacity)) {
    if (capacity < PATH_MAX) return NEXT(__realpath_chk)(path, resolved, capacity);
    return interposed_realpath(path, resolved);
}

INTERPOSE(char*, canonicalize_file_name, (const char* path)) {
    return interposed_realpath(path, nullptr);
}

INTERPOSE(int, chdir, (const char* path)) {
    return at_real_path(AT_FDCWD, path, true, [&](int, const char* real, bool ours) {
        if (NEXT(chdir)(real) != 0) return -1;
        note_working_folder(ours);
        if (may_name_shared_folder(path)) note_near_tree();
        return 0;
    });
}

INTERPOSE(int, fchdir, (int fd)) {
    if (NEXT(fchdir)(fd) != 0) return -1;
    note_working_folder(came_by_overlay(fd));
    return 0;
}

INTERPOSE(char*, getcwd, (char* buffer, size_t capacity)) {
    if (char* name = NEXT(getcwd)(buffer, capacity)) return show_working_folder(name);
    // The name that the client knows is shorter, and may fit.
    Path real;
    if (errno != ERANGE || !buffer || !find_in_tree(AT_FDCWD, real)) return nullptr;
    const std::string_view name = client_view(real.view());
    if (name.size() >= capacity) return nullptr;
    return static_cast<char*>(std::memcpy(buffer, name.data(), name.size() + 1));
}

INTERPOSE(char*, __getcwd_chk, (char* buffer, size_t size, size_t capacity)) {
    if (size > capacity) return NEXT(__getcwd_chk)(buffer, size, capacity);
    return interposed_getcwd(buffer, size);
}

INTERPOSE(char*, getwd, (char* buffer)) {
    return show_working_folder(NEXT(getwd)(buffer));
}

INTERPOSE(char*, get_current_dir_name, ()) {
    return show_working_folder(NEXT(get_current_dir_name)());
}

INTERPOSE(int, statfs, (const char* path, struct statfs* status)) {
    return on_file_system(path, [&](const char* real) { return NEXT(statfs)(real, status); });
}
INTERPOSE_ALIAS(statfs64, statfs);

INTERPOSE(int, statvfs, (const char* path, struct statvfs* status)) {
    return on_file_system(path, [&](const char* real) { return NEXT(statvfs)(real, status); });
}
INTERPOSE_ALIAS(statvfs64, statvfs);

INTERPOSE(int, fstatfs, (int fd, struct statfs* status)) {
    Path host;
    return find_host_of(fd, host) ? NEXT(statfs)(host.c_str(), status) : NEXT(fstatfs)(fd, status);
}
INTERPOSE_ALIAS(fstatfs64, fstatfs);

INTERPOSE(int, fstatvfs, (int fd, struct statvfs* status)) {
    Path host;
    return find_host_of(fd, host) ? NEXT(statvfs)(host.c_str(), status)
                                  : NEXT(fstatvfs)(fd, status);
}
INTERPOSE_ALIAS(fstatvfs64, fstatvfs);

INTERPOSE(long, pathconf, (const char* path, int name)) {
    return on_file_system(path, [&](const char* real) { return NEXT(pathconf)(real, name); });
}

INTERPOSE(key_t, ftok, (const char* path, int project)) {
    return at_real_path(AT_FDCWD, path, true,
                        [&](int, const char* real, bool) { return NEXT(ftok)(real, project); });
}

// `ls -l` asks for these.
INTERPOSE(ssize_t, getxattr, (const char* path, const char* name, void* value, size_t size)) {
    return at_real_path(AT_FDCWD, path, true, [&](int, const char* real, bool) {
        return NEXT(getxattr)(real, name, value, size);
    });
}

INTERPOSE(ssize_t, lgetxattr, (const char* path, const char* name, void* value, size_t size)) {
    return at_real_path(AT_FDCWD, path, false, [&](int, const char* real, bool) {
        return NEXT(lgetxattr)(real, name, value, size);
    });
}

INTERPOSE(ssize_t, listxattr, (const char* path, char* list, size_t size)) {
    return at_real_path(AT_FDCWD, path, true, [&](int, const char* real, bool) {
        return NEXT(listxattr)(real, list, size);
    });
}

INTERPOSE(ssize_t, llistxattr, (const char* path, char* list, size_t size)) {
    return at_real_path(AT_FDCWD, path, false, [&](int, const char* real, bool) {
        return NEXT(llistxattr)(real, list, size);
    });
}

}  // namespace subdevsim::preload
