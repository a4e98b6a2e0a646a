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
bool is_shared(std::string_view path);
// The shared folder that has this identity, or nothing.
std::string_view shared_folder_with(dev_t device, ino_t inode);
// Whether an open folder lists anything else than the kernel says.
bool is_shared_or_ours(int folder);
// Whether a walk down from this path meets our entries, even if it follows no link.
bool leads_to_tree(const char* path);
// False only if the path is sure not to end in one, unless that end is a symbolic link.
bool may_name_shared_folder(std::string_view path);
// Whether this entry of a shared folder is ours. That includes real cameras, which we hide.
bool claims(std::string_view folder, std::string_view name);

// Follows a path as the kernel would if the tree were in place, with its links and `..`. Returns
// false if it never touches the tree, and is to be used as it is. Otherwise `real` is where it
// leads, which may be outside again. It costs a system call for each component.
bool resolve(int folder, const char* path, bool follow, Path& real);
// Whether a path has to be resolved before it is tried. All others that lead into the tree fail
// with ENOENT, unless they end in a user's link to a hidden camera.
bool may_be_ours(int folder, const char* path);
// The process may now hold a shared folder, or one of the tree, for relative paths to start from.
void note_near_tree();

// Turns a path in the tree into the one that clients know; other paths come back as they are.
std::string_view client_view(std::string_view real);
char* to_client_view(char* path);
// The same for the working folder's name, if the overlay led there.
char* show_working_folder(char* path);
inline bool is_in_tree(std::string_view real) {
    return client_view(real).size() != real.size();
}
// The kernel's name for an open file, or for the working folder.
bool descriptor_path(int fd, Path& path);
// The same, but false unless it is in the tree and came by the overlay.
bool find_in_tree(int fd, Path& real);
// The tree also has a plain path, as in `rm -r /tmp`. What is opened by that must stay plain, or
// a walk would come out in the machine's /dev. So the overlay opens files with a flag that means
// nothing to a reader and cannot be cleared. O_PATH keeps no flags, and counts as the overlay's.
inline constexpr int overlay_flag = O_DSYNC;
bool came_by_overlay(int fd);
void note_working_folder(bool by_overlay);
// The real folder on whose file system something in the tree seems to be.
void find_host_folder(std::string_view real, Path& host);

// All files and folders of the tree are sticky, as few others are, so a status rules most out.
inline bool has_tree_mark(mode_t mode) {
    return (mode & (S_ISVTX | S_IWOTH)) == S_ISVTX;
}
// The tree's inode numbers must differ from those of the file systems that it seems to be part of.
inline u64 shown_inode(u64 inode) {
    return inode | u64{1} << 47;
}

// After a failed look-up in the tree, whether the folder for that entry is there.
bool lacks_only_last_name(const char* real);
// Whether a file in the tree stands for a device node.
bool is_placeholder(const struct stat& status);
// The placeholder of a node, by its device number.
bool find_placeholder(dev_t rdev, Path& real);

// Calls `action(folder, path, is_in_tree)` with the place that the path really names.
// `failed` tells a failure from its result.
template <class Action, class Failed>
auto at_real_path(int folder, const char* path, bool follow, Action action, Failed failed) {
    Path real;
    const bool resolved = may_be_ours(folder, path);
    if (!resolved || !resolve(folder, path, follow, real)) {
        const auto result = action(folder, through_root(path, follow, real), false);
        if (resolved || !failed(result) || errno != ENOENT || !resolve(folder, path, follow, real))
            return result;
    }
    return action(AT_FDCWD, real.c_str(), is_in_tree(real.view()));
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
