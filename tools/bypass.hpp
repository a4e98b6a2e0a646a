// Programs that never enter the preloaded library.
#pragma once

#include <string>

namespace subdevsim {

// Whether a command, looked up in $PATH and followed through "#!" lines, is a native program that
// only its system calls can lead to the devices: a static one, or one made with Go or musl.
bool bypasses_library(const std::string& program);

}  // namespace subdevsim
