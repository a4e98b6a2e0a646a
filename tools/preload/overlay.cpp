#include "tools/preload/overlay.hpp"

#include <sys/sysmacros.h>

#include <algorithm>
#include <cstdlib>

#include "daemon/socket/wire.hpp"
#include "tools/preload/caller.hpp"

namespace subdevsim::preload {
namespace {

using std::string_view;

constexpr string_view folders[] = {"/dev",
                                   "/dev/char",
                                   "/run",
                                   "/run/udev",
                                   "/run/udev/data",
                                   "/sys",
                                   "/sys/bus",
                                   "/sys/bus/i2c",
                                   "/sys/bus/i2c/devices",
                                   "/sys/bus/media",
                                   "/sys/bus/platform",
                                   "/sys/bus/platform/devices",
                                   "/sys/bus/platform/drivers",
                                   "/sys/bus/usb",
                                   "/sys/bus/usb/devices",
                                   "/sys/bus/usb/drivers",
                                   "/sys/class",
                                   "/sys/dev",
                                   "/sys/dev/char",
                                   "/sys/devices",
                                   "/sys/devices/platform",
                                   "/sys/firmware",
                                   "/sys/firmware/devicetree",
                                   "/sys/firmware/devicetree/base"};

struct Locations {
    char socket[128];
    char tree[512];
};
Locations locations;
std::atomic<bool> located;
std::atomic<bool> works_in_plain_tree;

// The first call may come from another library's constructor, before ours.
const Locations& locate() {
    if (located.load(std::memory_order_acquire) || !environ) return locations;
    const KeepErrno keep;
    const char* socket = getenv(wire::socket_variable);
    if (socket && *socket == '/' && strlen(socket) < sizeof locations.socket) {
        std::memcpy(locations.socket, socket, strlen(socket) + 1);
        // The kernel reports paths with links resolved, so the tree's must be too.
        const char* name = strrchr(socket, '/');
        Path tree;
        tree += string_view(socket, static_cast<size_t>(name - socket) + 1);
        Path link;
        const auto parent = static_cast<int>(
            kernel(SYS_openat, AT_FDCWD, through_root(tree.c_str(), true, link), O_PATH));
        link.truncate(0);
        (link += "/proc/self/fd/") += static_cast<u64>(parent);
        if (parent < 0 || !tree.read_link(AT_FDCWD, link.c_str()))
            tree.assign({socket, static_cast<size_t>(name - socket)});
        close_quietly(parent);
        if (tree.view() == "/") tree.truncate(0);
        (tree += name) += wire::tree_suffix;
        if (tree.view().size() < sizeof locations.tree)
            std::memcpy(locations.tree, tree.c_str(), tree.view().size() + 1);
    }
    located.store(true, std::memory_order_release);
    return locations;
}

// The program may change its environment later.
[[gnu::constructor]] void locate_at_start() {
    locate();
}

// The major of media nodes is chosen at boot, so only the link's target tells.
bool links_to_real_media_node(string_view name) {
    Path link;
    Path target;
    (link += "/dev/char/") += name;
    return target.read_link(AT_FDCWD, link.c_str()) && is_numbered(target.view(), "../media");
}

bool is_camera_name(string_view folder, string_view name) {
    if (folder == "/dev")
        return is_numbered(name, "video") || is_numbered(name, "media") ||
               is_numbered(name, "v4l-subdev") || name == "v4l" || name == "media";
    if (folder == "/dev/char") return is_numbered(name, "81:") || links_to_real_media_node(name);
    return (folder == "/sys/class" && name == "video4linux") ||
           (folder == "/sys/bus/media" && name == "devices") ||
           (folder == "/sys/dev/char" && is_numbered(name, "81:")) ||
           (folder == "/run/udev/data" && is_numbered(name, "c81:"));
}

}  // namespace

string_view socket_path() {
    return locate().socket;
}

string_view tree_root() {
    return locate().tree;
}

std::span<const string_view> shared_folders() {
    return folders;
}

bool is_shared(string_view path) {
    return std::ranges::find(folders, path) != std::end(folders);
}

// Identities are compared, not paths: `find` opens each folder relative to the last.
string_view shared_folder_with(dev_t device, ino_t inode) {
    struct Identity {
        std::atomic<dev_t> device;
        std::atomic<ino_t> inode;
    };
    static Identity identities[std::size(folders)];
    static std::atomic<bool> known;
    if (!known.load(std::memory_order_acquire)) {
        const KeepErrno keep;
        for (size_t i = 0; i < std::size(folders); ++i) {
            Path real;
            struct stat status{};
            const char* name = through_root(folders[i].data(), true, real);
            if (kernel(SYS_newfstatat, AT_FDCWD, name, &status, 0) != 0) continue;
            identities[i].device = status.st_dev;
            identities[i].inode = status.st_ino;
        }
        known.store(true, std::memory_order_release);
    }
    for (size_t i = 0; i < std::size(folders); ++i)
        if (identities[i].inode == inode && identities[i].device == device) return folders[i];
    return {};
}

bool is_shared_or_ours(int folder) {
    const KeepErrno keep;
    struct stat status{};
    Path real;
    return !tree_root().empty() &&
           kernel(SYS_newfstatat, folder, "", &status, AT_EMPTY_PATH) == 0 &&
           S_ISDIR(status.st_mode) &&
           (!shared_folder_with(status.st_dev, status.st_ino).empty() ||
            (has_tree_mark(status.st_mode) && find_in_tree(folder, real)));
}

bool leads_to_tree(const char* path) {
    if (tree_root().empty()) return false;
    const KeepErrno keep;
    Path real;
    if (resolve(AT_FDCWD, path, true, real)) return true;
    struct stat status{};
    struct stat root{};
    return kernel(SYS_newfstatat, AT_FDCWD, path, &status, 0) == 0 &&
           (!shared_folder_with(status.st_dev, status.st_ino).empty() ||
            (kernel(SYS_newfstatat, AT_FDCWD, "/", &root, 0) == 0 && root.st_dev == status.st_dev &&
             root.st_ino == status.st_ino));
}

bool descriptor_path(int fd, Path& path) {
    Path link;
    if (fd == AT_FDCWD)
        link += "/proc/thread-self/cwd";
    else
        (link += "/proc/thread-self/fd/") += static_cast<u64>(fd);
    return path.read_link(AT_FDCWD, link.c_str()) && path.view().starts_with('/');
}

bool find_in_tree(int fd, Path& real) {
    const KeepErrno keep;
    return descriptor_path(fd, real) && is_in_tree(real.view()) && came_by_overlay(fd);
}

bool came_by_overlay(int fd) {
    if (fd == AT_FDCWD) return served_caller || !works_in_plain_tree;
    const long flags = kernel(SYS_fcntl, fd, F_GETFL);
    return flags >= 0 && flags & (O_PATH | overlay_flag);
}

void note_working_folder(bool by_overlay) {
    works_in_plain_tree = !by_overlay;
}

void find_host_folder(string_view real, Path& host) {
    const KeepErrno keep;
    host.assign(client_view(real));
    while (!(is_shared(host.view()) && exists(host.c_str()))) {
        const size_t slash = host.view().rfind('/');
        if (slash == 0 || slash == string_view::npos) return host.assign("/");
        host.truncate(slash);
    }
}

bool may_name_shared_folder(string_view path) {
    const string_view name = after(path, path.rfind('/') + 1);
    return name.empty() || name == "." || name == ".." ||
           std::ranges::any_of(folders, [&](string_view folder) { return folder.ends_with(name); });
}

bool claims(string_view folder, string_view name) {
    if (is_camera_name(folder, name)) return true;
    Path entry;
    (((entry += tree_root()) += folder) += "/") += name;
    return !is_shared(after(entry.view(), tree_root().size())) && name != "." && name != ".." &&
           exists(entry.c_str());
}

string_view client_view(string_view real) {
    const string_view root = tree_root();
    const bool inside =
        !root.empty() && real.starts_with(root) && after(real, root.size()).starts_with('/');
    if (!inside) return real;
    // No client's path leads to the tree's copy of a folder that the machine has.
    const KeepErrno keep;
    const auto* shared = std::ranges::find(folders, after(real, root.size()));
    return shared != std::end(folders) && exists(shared->data()) ? real : after(real, root.size());
}

char* to_client_view(char* path) {
    if (!path) return nullptr;
    const std::string_view visible = client_view(path);
    std::memmove(path, visible.data(), visible.size() + 1);
    return path;
}

char* show_working_folder(char* path) {
    return came_by_overlay(AT_FDCWD) ? to_client_view(path) : path;
}

bool lacks_only_last_name(const char* real) {
    if (errno != ENOENT) return false;
    std::string_view path = real;
    while (path.ends_with('/')) path.remove_suffix(1);
    Path parent;
    parent.assign({path.data(), path.rfind('/') + 1});
    return exists(parent.c_str());
}

bool is_placeholder(const struct stat& status) {
    return status.st_mode == wire::placeholder_mode;
}

bool find_placeholder(dev_t rdev, Path& real) {
    const KeepErrno keep;
    real.assign(tree_root());
    (((real += "/sys/dev/char/") += major(rdev)) += ":") += minor(rdev);
    Path target;
    if (!target.read_link(AT_FDCWD, real.c_str())) return false;
    real.assign(tree_root());
    (real += "/dev") += after(target.view(), target.view().rfind('/'));
    return true;
}

}  // namespace subdevsim::preload
