#include "tools/sysroot/bypass_note.hpp"

#include <sys/socket.h>
#include <sys/un.h>

#include <cstddef>

#include "daemon/socket/wire.hpp"

namespace subdevsim::preload {
namespace {

char watcher[48];
char library_name[NAME_MAX + 1];

template <size_t Size>
void copy_cut(char (&field)[Size], std::string_view text) {
    const size_t size = std::min(text.size(), Size - 1);
    std::memcpy(field, text.data(), size);
    field[size] = '\0';
}

// Bad pointers are the kernel's to refuse.
template <class Predicate>
const char* find_string(Strings strings, Predicate is_wanted) {
    if (!is_plausible(reinterpret_cast<const char*>(strings))) return nullptr;
    for (; is_plausible(*strings); ++strings)
        if (is_wanted(*strings)) return *strings;
    return nullptr;
}

const char* value_in(Strings environment, std::string_view name) {
    const char* entry = find_string(environment, [&](const char* text) {
        return strncmp(text, name.data(), name.size()) == 0 && text[name.size()] == '=';
    });
    return entry ? entry + name.size() + 1 : nullptr;
}

bool names_camera(const char* argument) {
    return std::ranges::any_of(camera_words,
                               [&](const char* word) { return strstr(argument, word) != nullptr; });
}

Obstacle obstacle_around(Strings environment, Launch launch) {
    const char* libraries = value_in(environment, "LD_PRELOAD");
    const char* socket = value_in(environment, wire::socket_variable);
    const bool is_preloaded =
        launch == Launch::by_launcher || (libraries && strstr(libraries, library_name));
    if (!is_preloaded || !socket || !*socket) return Obstacle::environment;
    if (kernel(SYS_faccessat, AT_FDCWD, socket, W_OK) == 0) return Obstacle::none;
    return errno == EACCES ? Obstacle::other_user : Obstacle::hidden_socket;
}

void send_note(Obstacle obstacle, const char* program, Strings arguments) {
    const char* colon = strchr(watcher, ':');
    BypassNote note{};
    copy_cut(note.secret, colon + 1);
    note.obstacle = obstacle;
    note.is_given_camera = find_string(arguments, names_camera) ? 1 : 0;
    Path whole;
    if (*program != '/' && whole.read_link(AT_FDCWD, "/proc/thread-self/cwd")) whole += "/";
    whole += after(program, std::string_view(program).starts_with("./") ? 2 : 0);
    copy_cut(note.program, whole.overflowed() ? program : whole.c_str());

    sockaddr_un address{AF_UNIX, {}};
    const auto size = static_cast<size_t>(colon - watcher);
    std::memcpy(address.sun_path + 1, watcher, size);
    const auto fd = static_cast<int>(kernel(SYS_socket, AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
    kernel(SYS_sendto, fd, &note, sizeof note, MSG_DONTWAIT | MSG_NOSIGNAL, &address,
           offsetof(sockaddr_un, sun_path) + 1 + size);
    close_quietly(fd);
}

}  // namespace

void remember_watcher(const char* library) {
    const char* value = getenv(watcher_variable);
    const bool is_valid = value && strlen(value) < sizeof watcher && strchr(value, ':');
    copy_cut(watcher, is_valid ? value : "");
    const char* slash = strrchr(library, '/');
    copy_cut(library_name, slash ? slash + 1 : library);
}

bool has_watcher() {
    return *watcher != '\0';
}

void note_start(const char* path, Strings arguments, Strings environment, Launch launch) {
    if (!has_watcher() || !is_plausible(path)) return;
    // An inner `run` answers for its own command, and a user may set the variable to nothing.
    const char* next_watcher = value_in(environment, watcher_variable);
    if (next_watcher && strcmp(next_watcher, watcher) != 0) return;

    const KeepErrno keep;
    if (check_executable(path) != 0) return;
    Path loaded;
    loaded += path;
    if (loaded.overflowed()) return;
    if (const Obstacle inside = obstacle_in(loaded, launch); inside != Obstacle::none)
        send_note(inside, loaded.c_str(), arguments);
    else if (const Obstacle around = obstacle_around(environment, launch); around != Obstacle::none)
        send_note(around, path, arguments);
}

void note_search(const char* name, Strings arguments, Strings environment) {
    Path path;
    if (has_watcher() && is_plausible(name) && find_program(name, path))
        note_start(path.c_str(), arguments, environment, Launch::by_kernel);
}

}  // namespace subdevsim::preload
