#include "tools/preload/overlay.hpp"

#include <sys/sysmacros.h>

#include <algorithm>
#include <cstdlib>

#include "daemon/socket/wire.hpp"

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
                                   "/sys/bus/platform",
                                   "/sys/bus/platform/devices",
                                   "/sys/bus/platform/drivers",
                                   "/sys/class",
                                   "/sys/dev",
                                   "/sys/dev/char",
                                   "/sys/devices",
                                   "/sys/devices/platform",
                                   "/sys/firmware"};

struct Locations {
    char socket[128];
    char tree[512];
};
Locations locations;
std::atomic<bool> located;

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

bool is_shared(string_view path) {
    return std::ranges::find(folders, path) != std::end(folders);
}

bool is_numbered(string_view name, string_view prefix) {
    return name.starts_with(prefix) && name.size() > prefix.size() &&
           name.find_first_not_of("0123456789", prefix.size()) == string_view::npos;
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
           (folder == "/sys/bus" && name == "media") ||
           (folder == "/sys/dev/char" && is_numbered(name, "81:")) ||
           (folder == "/run/udev/data" && is_numbered(name, "c81:"));
}

// Finding out where a relative path starts costs a system call, so it is done only for paths with
// a component that could be one of ours.
bool may_be_ours(string_view path) {
    while (!path.empty()) {
        const string_view name = take_component(path);
        for (const string_view prefix :
             {"video", "media", "v4l", "platform-", "udev", "udmabuf", "dma_heap"})
            if (name.starts_with(prefix)) return true;
        const size_t mark = name.find_last_not_of("0123456789");
        if (mark < name.size() - 1 && (name[mark] == '.' || name[mark] == ':')) return true;
    }
    return false;
}

bool folder_path(int folder, Path& path) {
    Path link;
    if (folder == AT_FDCWD)
        link += "/proc/thread-self/cwd";
    else
        (link += "/proc/thread-self/fd/") += static_cast<u64>(folder);
    return path.read_link(AT_FDCWD, link.c_str()) && path.view().starts_with('/');
}

// Follows `rest` from the folder `at`. Once it enters something of ours, the kernel can resolve
// the remainder inside the tree.
bool walk(Path& at, string_view rest, Path& real) {
    for (string_view name; !(name = take_component(rest)).empty();) {
        if (name == ".") continue;
        if (name == "..") {
            at.truncate(at.view().empty() ? 0 : at.view().rfind('/'));
            continue;
        }
        const bool ours = is_shared(at.view()) && claims(at.view(), name);
        (at += "/") += name;
        if (ours) {
            real.assign(tree_root());
            (real += at.view()) += rest;
            return !real.overflowed();
        }
        if (!is_shared(at.view()) && rest.find("..") == string_view::npos) return false;
    }
    // A container may lack a shared folder altogether.
    if (!is_shared(at.view()) || exists(at.c_str())) return false;
    real.assign(tree_root());
    real += at.view();
    return true;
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

bool may_name_shared_folder(string_view path) {
    const string_view name = after(path, path.rfind('/') + 1);
    return name.empty() || name == "." || name == ".." ||
           std::ranges::any_of(folders, [&](string_view folder) { return folder.ends_with(name); });
}

bool claims(string_view folder, string_view name) {
    if (is_camera_name(folder, name)) return true;
    Path entry;
    (((entry += tree_root()) += folder) += "/") += name;
    return !is_shared(client_view(entry.view())) && name != "." && name != ".." &&
           exists(entry.c_str());
}

bool redirect(int folder, const char* path, Path& real) {
    if (!is_plausible(path) || !*locate().tree) return false;
    const KeepErrno keep;
    Path start;
    if (*path != '/') {
        if (!may_be_ours(path) || !folder_path(folder, start)) return false;
        if (start.view() == "/") start.truncate(0);
        if (client_view(start.view()) != start.view()) {
            (real += start.view()) += "/";
            return !(real += path).overflowed();
        }
    }
    return walk(start, path, real);
}

bool redirect_link(int folder, const char* path, Path& real) {
    if (!is_plausible(path) || !*locate().tree) return false;
    const KeepErrno keep;
    Path link;
    Path target;
    link += path;
    for (int hops = 0; hops < 8 && target.read_link(folder, link.c_str()); ++hops) {
        link.truncate(target.view().starts_with('/') ? 0 : link.view().rfind('/') + 1);
        link += target.view();
        real.truncate(0);
        if (redirect(folder, link.c_str(), real)) return true;
    }
    return false;
}

string_view client_view(string_view real) {
    const string_view root = tree_root();
    const bool inside =
        !root.empty() && real.starts_with(root) && after(real, root.size()).starts_with('/');
    return inside ? after(real, root.size()) : real;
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
