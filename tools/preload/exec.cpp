// Every way to start a program. Outside `run --sysroot`, they are libc's own, after a note to
// `run` if the program is going to miss the devices.
#include "tools/preload/exec.hpp"

#include <alloca.h>
#include <fcntl.h>

#include <cstdarg>

#include "tools/preload/emulation.hpp"
#include "tools/preload/namespaces.hpp"
#include "tools/sysroot/bypass_note.hpp"

namespace subdevsim::preload {

using Words = char* const*;

namespace {

enum class Lookup { exact, search, search_or_shell };

bool is_ours_to_launch(const char* path) {
    return emulation() && is_plausible(path);
}

template <class Function>
int launch(Lookup lookup, const char* path, Words arguments, Words environment,
           const Function& start) {
    const Launcher launcher{*emulation(), is_arm64, Start(start), namespace_command()};
    if (lookup == Lookup::exact) return launcher.run(path, arguments, environment);
    return launcher.search_and_run(path, arguments, environment, lookup == Lookup::search_or_shell);
}

int exec(Lookup lookup, const char* path, Words arguments, Words environment) {
    return fail(launch(lookup, path, arguments, environment,
                       [](const char* program, Words words, Words variables) {
                           NEXT(execve)(program, words, variables);
                           return errno;
                       }));
}

int spawn(Lookup lookup, pid_t* child, const char* path, const posix_spawn_file_actions_t* actions,
          const posix_spawnattr_t* attributes, Words arguments, Words environment) {
    const KeepErrno keep;
    return launch(lookup, path, arguments, environment,
                  [&](const char* program, Words words, Words variables) {
                      return NEXT(posix_spawn)(child, program, actions, attributes, words,
                                               variables);
                  });
}

// Gathers the arguments of execl and its kin. `rest` is left after their null pointer.
template <class Exec>
int with_listed(const char* first, va_list& rest, Exec exec_vector) {
    va_list counting;
    va_copy(counting, rest);
    size_t count = 1;
    for (const char* word = first; word; word = va_arg(counting, const char*)) ++count;
    va_end(counting);

    auto* words = static_cast<char**>(alloca(count * sizeof(char*)));
    words[0] = const_cast<char*>(first);
    for (size_t i = 1; i < count; ++i) words[i] = va_arg(rest, char*);
    return exec_vector(words);
}

// The path of `name` in the open `folder`, or with an empty name that of the open file itself.
bool path_from_descriptor(int folder, const char* name, Path& path) {
    if (*name != '/' && folder != AT_FDCWD) {
        Path link;
        (link += "/proc/self/fd/") += static_cast<u64>(folder);
        if (!path.read_link(AT_FDCWD, link.c_str()) || !exists(path.c_str())) return false;
        if (*name) path += "/";
    }
    return !(path += name).overflowed();
}

void note_start_at(int folder, const char* name, Words arguments, Words environment) {
    if (!has_watcher() || !is_plausible(name)) return;
    const KeepErrno keep;
    Path path;
    if (!path_from_descriptor(folder, name, path)) {
        // A memfd or a deleted file has no other name.
        path.assign("/proc/self/fd/");
        path += static_cast<u64>(folder);
    }
    note_start(path.c_str(), arguments, environment, Launch::by_kernel);
}

}  // namespace

INTERPOSE(int, execve, (const char* path, Words arguments, Words environment)) {
    if (is_ours_to_launch(path)) return exec(Lookup::exact, path, arguments, environment);
    note_start(path, arguments, environment, Launch::by_kernel);
    return NEXT(execve)(path, arguments, environment);
}

INTERPOSE(int, execv, (const char* path, Words arguments)) {
    if (is_ours_to_launch(path)) return exec(Lookup::exact, path, arguments, environ);
    note_start(path, arguments, environ, Launch::by_kernel);
    return NEXT(execv)(path, arguments);
}

INTERPOSE(int, execvpe, (const char* name, Words arguments, Words environment)) {
    if (is_ours_to_launch(name)) return exec(Lookup::search_or_shell, name, arguments, environment);
    note_search(name, arguments, environment);
    return NEXT(execvpe)(name, arguments, environment);
}

INTERPOSE(int, execvp, (const char* name, Words arguments)) {
    if (is_ours_to_launch(name)) return exec(Lookup::search_or_shell, name, arguments, environ);
    note_search(name, arguments, environ);
    return NEXT(execvp)(name, arguments);
}

INTERPOSE(int, execl, (const char* path, const char* first, ...)) {
    va_list rest;
    va_start(rest, first);
    const int result =
        with_listed(first, rest, [&](Words words) { return interposed_execv(path, words); });
    va_end(rest);
    return result;
}

INTERPOSE(int, execlp, (const char* name, const char* first, ...)) {
    va_list rest;
    va_start(rest, first);
    const int result =
        with_listed(first, rest, [&](Words words) { return interposed_execvp(name, words); });
    va_end(rest);
    return result;
}

INTERPOSE(int, execle, (const char* path, const char* first, ...)) {
    va_list rest;
    va_start(rest, first);
    const int result = with_listed(first, rest, [&](Words words) {
        return interposed_execve(path, words, va_arg(rest, Words));
    });
    va_end(rest);
    return result;
}

INTERPOSE(int, fexecve, (int fd, Words arguments, Words environment)) {
    Path path;
    if (emulation() && path_from_descriptor(fd, "", path))
        return exec(Lookup::exact, path.c_str(), arguments, environment);
    note_start_at(fd, "", arguments, environment);
    return NEXT(fexecve)(fd, arguments, environment);
}

INTERPOSE(int, execveat,
          (int folder, const char* name, Words arguments, Words environment, int flags)) {
    Path path;
    if (!is_ours_to_launch(name) || !path_from_descriptor(folder, name, path)) {
        note_start_at(folder, name, arguments, environment);
        return static_cast<int>(kernel(SYS_execveat, folder, name, arguments, environment, flags));
    }
    if (!*name && !(flags & AT_EMPTY_PATH)) return fail(ENOENT);
    Path real;
    Path target;
    if (flags & AT_SYMLINK_NOFOLLOW &&
        target.read_link(AT_FDCWD, through_root(path.c_str(), false, real)))
        return fail(ELOOP);
    return exec(Lookup::exact, path.c_str(), arguments, environment);
}

INTERPOSE(int, posix_spawn,
          (pid_t * child, const char* path, const posix_spawn_file_actions_t* actions,
           const posix_spawnattr_t* attributes, Words arguments, Words environment)) {
    if (is_ours_to_launch(path))
        return spawn(Lookup::exact, child, path, actions, attributes, arguments, environment);
    note_start(path, arguments, environment, Launch::by_kernel);
    return NEXT(posix_spawn)(child, path, actions, attributes, arguments, environment);
}

INTERPOSE(int, posix_spawnp,
          (pid_t * child, const char* name, const posix_spawn_file_actions_t* actions,
           const posix_spawnattr_t* attributes, Words arguments, Words environment)) {
    if (is_ours_to_launch(name))
        return spawn(Lookup::search, child, name, actions, attributes, arguments, environment);
    note_search(name, arguments, environment);
    return NEXT(posix_spawnp)(child, name, actions, attributes, arguments, environment);
}

}  // namespace subdevsim::preload
