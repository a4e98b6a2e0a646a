// Our own functions for paths and folders, not those of a library before us.
#pragma once

#include <dirent.h>
#include <sys/stat.h>
#include <sys/statfs.h>

#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {

DECLARE_INTERPOSED(int, openat, (int folder, const char* path, int flags, ...));
DECLARE_INTERPOSED(int, fstatat, (int folder, const char* path, struct stat* status, int flags));
DECLARE_INTERPOSED(int, fstat, (int fd, struct stat* status));
DECLARE_INTERPOSED(int, statx,
                   (int folder, const char* path, int flags, unsigned mask, struct statx* status));
DECLARE_INTERPOSED(int, faccessat, (int folder, const char* path, int mode, int flags));
DECLARE_INTERPOSED(ssize_t, readlinkat,
                   (int folder, const char* path, char* buffer, size_t capacity));
DECLARE_INTERPOSED(int, chdir, (const char* path));
DECLARE_INTERPOSED(int, fchdir, (int fd));
DECLARE_INTERPOSED(ssize_t, getdents64, (int folder, void* buffer, size_t capacity));
DECLARE_INTERPOSED(DIR*, opendir, (const char* path));
DECLARE_INTERPOSED(dirent*, readdir, (DIR * stream));
DECLARE_INTERPOSED(int, closedir, (DIR * stream));
DECLARE_INTERPOSED(int, scandirat,
                   (int folder, const char* path, dirent*** result, int (*filter)(const dirent*),
                    int (*compare)(const dirent**, const dirent**)));
DECLARE_INTERPOSED(int, fstatfs, (int fd, struct statfs* status));
DECLARE_INTERPOSED(int, mkdirat, (int folder, const char* path, mode_t mode));
DECLARE_INTERPOSED(int, mknodat, (int folder, const char* path, mode_t mode, dev_t rdev));
DECLARE_INTERPOSED(int, symlinkat, (const char* target, int folder, const char* path));
DECLARE_INTERPOSED(int, linkat,
                   (int old_folder, const char* old_path, int folder, const char* path, int flags));
DECLARE_INTERPOSED(int, renameat2,
                   (int old_folder, const char* old_path, int folder, const char* path,
                    unsigned flags));
DECLARE_INTERPOSED(int, unlinkat, (int folder, const char* path, int flags));
DECLARE_INTERPOSED(int, fchmodat, (int folder, const char* path, mode_t mode, int flags));
DECLARE_INTERPOSED(int, fchownat,
                   (int folder, const char* path, uid_t user, gid_t group, int flags));
DECLARE_INTERPOSED(int, utimensat,
                   (int folder, const char* path, const timespec* times, int flags));
DECLARE_INTERPOSED(int, truncate, (const char* path, off_t size));
DECLARE_INTERPOSED(int, setxattr,
                   (const char* path, const char* name, const void* value, size_t size, int flags));
DECLARE_INTERPOSED(int, lsetxattr,
                   (const char* path, const char* name, const void* value, size_t size, int flags));
DECLARE_INTERPOSED(int, removexattr, (const char* path, const char* name));
DECLARE_INTERPOSED(int, lremovexattr, (const char* path, const char* name));
DECLARE_INTERPOSED(int, inotify_add_watch, (int fd, const char* path, u32 mask));
DECLARE_INTERPOSED(int, inotify_rm_watch, (int fd, int number));
DECLARE_INTERPOSED(ssize_t, getxattr,
                   (const char* path, const char* name, void* value, size_t size));
DECLARE_INTERPOSED(ssize_t, lgetxattr,
                   (const char* path, const char* name, void* value, size_t size));
DECLARE_INTERPOSED(ssize_t, listxattr, (const char* path, char* list, size_t size));
DECLARE_INTERPOSED(ssize_t, llistxattr, (const char* path, char* list, size_t size));
DECLARE_INTERPOSED(int, statfs, (const char* path, struct statfs* status));

DIR* open_folder_at(int folder, const char* path, bool follow);

}  // namespace subdevsim::preload
