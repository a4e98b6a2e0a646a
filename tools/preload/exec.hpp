#pragma once

#include <spawn.h>

#include "tools/preload/interpose.hpp"

namespace subdevsim::preload {

DECLARE_INTERPOSED(int, execve,
                   (const char* path, char* const* arguments, char* const* environment));
DECLARE_INTERPOSED(int, execveat,
                   (int folder, const char* name, char* const* arguments, char* const* environment,
                    int flags));
DECLARE_INTERPOSED(int, posix_spawn,
                   (pid_t * child, const char* path, const posix_spawn_file_actions_t* actions,
                    const posix_spawnattr_t* attributes, char* const* arguments,
                    char* const* environment));

}  // namespace subdevsim::preload
