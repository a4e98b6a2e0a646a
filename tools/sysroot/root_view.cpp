#include "tools/sysroot/root_view.hpp"

#include <fcntl.h>

namespace subdevsim::preload {
namespace {

constexpr int most_links = 40;

bool is_merged_into_usr(std::string_view name) {
    return name == "bin" || name == "sbin" || name == "lib" || name == "lib64";
}

// If `real` is missing at one of its two places in a merged /usr, moves it to the other.
bool move_across_usr(Path& real, size_t root_size) {
    Path other;
    const std::string_view inside = after(real.view(), root_size);
    std::string_view rest = inside;
    const std::string_view top = take_component(rest);
    if (top == "usr")
        other += rest;
    else
        (other += "/usr") += inside;
    if (!is_merged_into_usr(top == "usr" ? take_component(rest) : top)) return false;
    real.truncate(root_size);
    real += other.view();
    return true;
}

}  // namespace

bool RootView::is_system_path(std::string_view path) {
    if (!path.starts_with('/')) return false;
    const std::string_view top = take_component(path);
    return top == "usr" || top == "etc" || top == "opt" || is_merged_into_usr(top);
}

bool RootView::resolve(std::string_view path, bool follow, Path& real) const {
    Path pending;
    Path target;
    pending += path;
    real.assign(root_);
    std::string_view rest = pending.view();
    int detours = 0;
    for (std::string_view name; !(name = take_component(rest)).empty();) {
        if (name == ".") continue;
        const size_t parent_size = real.view().size();
        if (name == "..") {
            if (parent_size > root_.size()) real.truncate(real.view().rfind('/'));
            continue;
        }
        (real += "/") += name;
        if (target.read_link(AT_FDCWD, real.c_str())) {
            if (rest.empty() && !follow) break;
            real.truncate(target.view().starts_with('/') ? root_.size() : parent_size);
        } else if (errno == EINVAL) {  // it is there, and no link
            continue;
        } else {
            if (errno != ENOENT || !move_across_usr(real, root_.size()) || !exists(real.c_str()))
                return false;
            target.assign(after(real.view(), root_.size()));
            real.truncate(root_.size());
        }
        target += rest;
        if (++detours > most_links || target.overflowed()) return false;
        pending.assign(target.view());
        rest = pending.view();
    }
    if (path.ends_with('/')) real += "/";
    return !pending.overflowed() && !real.overflowed();
}

bool RootView::find_in_root(std::string_view path, bool follow, Path& real) const {
    const KeepErrno keep;
    return resolve(path, follow, real);
}

const char* RootView::real_path(const char* path, bool follow, Path& real) const {
    if (*path != '/') return path;
    const KeepErrno keep;
    const std::string_view name = path;
    if (name.starts_with(root_) && after(name, root_.size()).starts_with('/'))
        return resolve(after(name, root_.size()), follow, real) ? real.c_str() : path;
    if (!resolve(name, follow, real)) return path;
    if (is_system_path(name)) return real.c_str();

    // QEMU would take the root's empty /dev or /tmp, and the root itself for "/". It leaves this
    // other name for the host's file alone.
    Path on_host;
    (on_host += "/proc/self/root") += name;
    if (exists(on_host.c_str())) real.assign(on_host.view());
    return real.c_str();
}

}  // namespace subdevsim::preload
