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
DECLARE_INTERPOSED(ssize_t, getdents64, (int folder, void* buffer, size_t capacity));
DECLARE_INTERPOSED(DIR*, opendir, (const char* path));
DECLARE_INTERPOSED(dirent*, readdir, (DIR * stream));
DECLARE_INTERPOSED(int, closedir, (DIR * stream));

DIR* open_folder_at(int folder, const char* path, bool follow);

}  // namespace subdevsim::preload
