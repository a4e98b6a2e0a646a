// How a program under `run --sysroot` sees the files of its root, and those of the host.
// The command and the preloaded library share this folder, so it needs nothing but libc.
#pragma once

#include "tools/preload/path.hpp"

namespace subdevsim::preload {

class RootView {
public:
    // `root` is absolute, with its links resolved.
    explicit RootView(std::string_view root) : root_(root) {}

    // Whether the root's file comes before the host's there, as in /usr and /etc.
    static bool is_system_path(std::string_view path);

    // Finds a file in the root alone. Absolute links stay inside it, and /bin stands for /usr/bin
    // and the reverse, since packages that are only unpacked lack the links of a merged /usr.
    bool find_in_root(std::string_view path, bool follow, Path& real) const;

    // The name under which the kernel knows a path. That is `path` itself, or the text of `real`.
    const char* real_path(const char* path, bool follow, Path& real) const;

private:
    bool resolve(std::string_view path, bool follow, Path& real) const;

    std::string_view root_;
};

}  // namespace subdevsim::preload
