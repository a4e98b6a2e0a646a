// What keeps a program from the preloaded library. Nothing here uses the heap.
#pragma once

#include "tools/sysroot/launcher.hpp"

namespace subdevsim::preload {

enum class Obstacle : char {
    none,
    static_program,
    go_program,
    musl_program,
    privileged_program,
    arm64_program,
    foreign_program,
    environment,
    other_user,
    hidden_socket,
};

// A `Launcher` starts arm64 programs too, and sets LD_PRELOAD itself.
enum class Launch { by_kernel, by_launcher };

// Finds the file that execvp would start. It returns false if there is none.
bool find_program(const char* name, Path& path);

// Follows "#!" lines, and leaves in `program` the file that the kernel would load.
Obstacle obstacle_in(Path& program, Launch launch = Launch::by_kernel);

}  // namespace subdevsim::preload
