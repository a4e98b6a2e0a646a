// What keeps a program from the preloaded library. Nothing here uses the heap.
#pragma once

#include "tools/sysroot/launcher.hpp"

namespace subdevsim::preload {

enum class Obstacle : char {
    none = '-',
    static_program = 's',
    go_program = 'g',
    musl_program = 'm',
    privileged_program = 'p',
    arm64_program = 'a',
    foreign_program = 'f',
    environment = 'e',
};

// Finds the file that execvp would start. It returns false if there is none.
bool find_program(const char* name, Path& path);

// Follows "#!" lines, and leaves in `program` the file that the kernel would load.
Obstacle obstacle_in(Path& program);

}  // namespace subdevsim::preload
