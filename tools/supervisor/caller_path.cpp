#include "tools/supervisor/caller_path.hpp"

#include <charconv>

#include "tools/preload/descriptors.hpp"
#include "tools/preload/overlay.hpp"

namespace subdevsim::supervisor {
namespace {

using std::string_view;

std::string own_link(int fd) {
    return "/proc/self/fd/" + std::to_string(fd);
}

// The descriptor that a path like /dev/fd/3 names, which is taken off the path.
std::optional<int> take_descriptor(string_view& path, const Trap& trap) {
    if (!path.starts_with("/proc/") && !path.starts_with("/dev/")) return std::nullopt;
    int number = 0;
    for (const string_view name : {"/dev/stdin", "/dev/stdout", "/dev/stderr"}) {
        if (path == name) {
            path = {};
            return number;
        }
        ++number;
    }
    for (const std::string& prefix :
         std::initializer_list<std::string>{"/dev/fd/", "/proc/self/fd/", "/proc/thread-self/fd/",
                                            "/proc/" + std::to_string(trap.process()) + "/fd/"}) {
        if (!path.starts_with(prefix)) continue;
        const auto [end, error] =
            std::from_chars(path.data() + prefix.size(), path.data() + path.size(), number);
        const string_view rest(end, path.data() + path.size());
        if (error != std::errc{} || !(rest.empty() || rest.starts_with('/'))) break;
        path = rest;
        return number;
    }
    return std::nullopt;
}

UniqueFd folder_of(const Trap& trap, int folder) {
    if (folder != AT_FDCWD) return trap.descriptor(folder);
    const std::string link = "/proc/" + std::to_string(trap.thread()) + "/cwd";
    return UniqueFd(
        static_cast<int>(preload::kernel(SYS_openat, AT_FDCWD, link.c_str(), O_PATH | O_CLOEXEC)));
}

}  // namespace

std::optional<CallerPath> CallerPath::if_ours(const Trap& trap, int folder, u64 address,
                                              bool follow) {
    auto text = trap.load_text(address);
    return text ? if_ours(trap, folder, std::move(*text), follow) : std::nullopt;
}

std::optional<CallerPath> CallerPath::if_ours(const Trap& trap, int folder, std::string text,
                                              bool follow) {
    if (text.empty()) return std::nullopt;
    preload::Path real;
    string_view rest = text;
    const auto descriptor =
        text.starts_with("/dev/std") && !follow ? std::nullopt : take_descriptor(rest, trap);
    if (descriptor && rest.empty()) {
        CallerPath path{trap.descriptor(*descriptor), {}};
        path.text = own_link(path.folder.get());
        const bool is_ours = path.folder && (preload::is_node(path.folder.get()) ||
                                             preload::find_in_tree(path.folder.get(), real));
        return is_ours ? std::optional(std::move(path)) : std::nullopt;
    }

    CallerPath path{{}, descriptor ? '.' + std::string(rest) : std::move(text)};
    if (!path.text.starts_with('/')) {
        path.folder = folder_of(trap, descriptor.value_or(folder));
        if (!path.folder) return std::nullopt;
    }
    // The rule tries some paths as they are first, for which it is enough to know if they exist.
    bool is_redirected = false;
    preload::at_real_path(
        path.at(), path.text.c_str(), follow, [&](int at, const char* name, bool is_in_tree) {
            is_redirected = name != path.text.c_str();
            path.leaves_tree = !is_in_tree;
            struct stat status{};
            return is_redirected ? 0
                                 : preload::kernel(SYS_newfstatat, at, name, &status,
                                                   follow ? 0 : AT_SYMLINK_NOFOLLOW);
        });
    return is_redirected ? std::optional(std::move(path)) : std::nullopt;
}

int CallerPath::at() const {
    return folder ? folder.get() : AT_FDCWD;
}

std::string CallerPath::whole() const {
    preload::Path start;
    if (text.starts_with('/') || !start.read_link(AT_FDCWD, own_link(folder.get()).c_str()))
        return text;
    return std::string(preload::client_view(start.view())) + '/' + text;
}

}  // namespace subdevsim::supervisor
