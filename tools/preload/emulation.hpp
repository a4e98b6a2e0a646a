// What is different under qemu-user, and under `run --sysroot`.
#pragma once

#include <sys/uio.h>

#include "tools/sysroot/launcher.hpp"

namespace subdevsim::preload {

#ifdef __aarch64__
inline constexpr bool is_arm64 = true;
#else
inline constexpr bool is_arm64 = false;
#endif

// Null outside `run --sysroot`.
const Emulation* emulation();

// The name under which the kernel knows a path: `path` itself, or the text of `real`.
inline const char* through_root(const char* path, bool follow, Path& real) {
    if (!is_arm64 || !emulation() || !is_plausible(path)) return path;
    return RootView(emulation()->path(Emulation::root)).real_path(path, follow, real);
}

// QEMU checks a buffer before it looks at the descriptor, and the kernel does so afterwards.
inline bool emulator_refuses(long read_or_write, iovec memory) {
    const KeepErrno keep;
    return kernel(read_or_write, -1, memory.iov_base, memory.iov_len) < 0 && errno == EFAULT;
}

// Whether qemu-user answers our system calls, with or without `run --sysroot`.
inline bool is_emulated() {
    if (!is_arm64) return false;
    static std::atomic<int> answer = -1;
    if (answer < 0) answer = emulator_refuses(SYS_write, {reinterpret_cast<void*>(1), 1});
    return answer;
}

// Where the kernel fails with EFAULT, QEMU may leave a bad part out of a message in silence. These
// are false unless it would.
inline bool emulator_cannot_read(iovec memory) {
    return is_emulated() && memory.iov_len != 0 && emulator_refuses(SYS_write, memory);
}
inline bool emulator_cannot_write(iovec memory) {
    return is_emulated() && memory.iov_len != 0 && emulator_refuses(SYS_read, memory);
}

}  // namespace subdevsim::preload
