// Lays the daemon's device tree over /dev, /sys and /run/udev. The rest of them stays as it is.
#pragma once

#include <fcntl.h>
#include <sys/stat.h>

#include <span>

#include "tools/preload/emulation.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/path.hpp"

namespace subdevsim::preload {

// The daemon's socket, or nothing outside `subdevsim run`.
std::string_view socket_path();
std::string_view tree_root();

// The real folders in which we add entries, or on the way to one.
std::span<const std::string_view> shared_folders();
// False only if the path is sure not to end in one, unless that end is a symbolic link.
bool may_name_shared_folder(std::string_view path);
// Whether this entry of a shared folder is ours. That includes real cameras, which we hide.
bool claims(std::string_view folder, std::string_view name);

// Works out where a path really leads. Returns false if it is to be used as it is.
bool redirect(int folder, const char* path, Path& real);
// The same for a path that is a user's symbolic link to one of ours.
bool redirect_link(int folder, const char* path, Path& real);
// Turns a path in the tree into the one that clients know; other paths come back as they are.
std::string_view client_view(std::string_view real);

// Whether a file in the tree stands for a device node.
bool is_placeholder(const struct stat& status);
// The placeholder of a node, by its device number.
bool find_placeholder(dev_t rdev, Path& real);

// Calls `action(folder, path, redirected)` with the place that the path really names.
// `failed` tells a failure from its result.
template <class Action, class Failed>
auto at_real_path(int folder, const char* path, bool follow, Action action, Failed failed) {
    Path real;
    if (redirect(folder, path, real)) return action(AT_FDCWD, real.c_str(), true);
    const auto result = action(folder, through_root(path, follow, real), false);
    if (!failed(result) || errno != ENOENT || !follow || !redirect_link(folder, path, real))
        return result;
    return action(AT_FDCWD, real.c_str(), true);
}

template <class Action>
auto at_real_path(int folder, const char* path, bool follow, Action action) {
    return at_real_path(folder, path, follow, action, [](auto result) {
        if constexpr (std::is_pointer_v<decltype(result)>)
            return result == nullptr;
        else
            return result < 0;
    });
}

}  // namespace subdevsim::preload
