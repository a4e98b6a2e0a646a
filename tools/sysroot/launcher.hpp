// Does for arm64 programs what binfmt_misc would: it puts the emulator in front of them.
#pragma once

#include <cstdlib>

#include "tools/sysroot/program_file.hpp"
#include "tools/sysroot/root_view.hpp"

namespace subdevsim::preload {

// What every process under `run --sysroot` has to know. Each is an entry of the environment,
// "NAME=PATH", which is handed on even if a program clears the rest.
struct Emulation {
    enum Setting { root, emulator, arm64_library, native_library, count };
    static constexpr const char* prefixes[count] = {
        "SUBDEVSIM_SYSROOT=", "SUBDEVSIM_EMULATOR=", "SUBDEVSIM_ARM64_LIBRARY=",
        "SUBDEVSIM_NATIVE_LIBRARY="};

    const char* path(Setting setting) const { return entries[setting] + strlen(prefixes[setting]); }

    const char* entries[count];
};

using Strings = const char* const*;  // ends with a null pointer

inline const char* find_entry(Strings environment, std::string_view prefix) {
    for (; environment && *environment; ++environment)
        if (std::string_view(*environment).starts_with(prefix)) return *environment;
    return nullptr;
}

// execve, or posix_spawn with its other arguments. It returns 0 or an errno.
class Start {
public:
    template <class Function>
    explicit Start(const Function& function)
        : function_(&function),
          call_([](const void* self, const char* path, Strings arguments,
                   Strings environment) -> int {
              return (*static_cast<const Function*>(self))(
                  path, const_cast<char* const*>(arguments), const_cast<char* const*>(environment));
          }) {}

    int operator()(const char* path, Strings arguments, Strings environment) const {
        return call_(function_, path, arguments, environment);
    }

private:
    const void* function_;
    int (*call_)(const void*, const char*, Strings, Strings);
};

// It uses no heap, since it runs between vfork and exec. Its functions return 0 or an errno.
struct Launcher {
    const Emulation& emulation;
    bool sees_root;  // native programs see the host alone
    Start start;
    Strings prefix = nullptr;  // a native command that is to start the program, with its options

    int run(const char* path, Strings arguments, Strings environment, int depth = 0) const;
    // Looks for a name without a slash in $PATH. As execvp does, it may give a file of no known
    // format to the shell.
    int search_and_run(const char* name, Strings arguments, Strings environment,
                       bool tries_shell) const;
};

// Returns 0, or the errno with which execve would refuse this file before reading it.
int check_executable(const char* path);

// Calls `attempt` with each place in $PATH where `name` may be, until it returns true.
template <class Attempt>
bool search_path(std::string_view name, Attempt attempt) {
    const char* variable = getenv("PATH");
    for (const char* folder = variable ? variable : "/bin:/usr/bin";; ++folder) {
        const size_t size = strcspn(folder, ":");
        Path candidate;
        ((candidate += size ? std::string_view(folder, size) : ".") += "/") += name;
        if (!candidate.overflowed() && attempt(candidate.c_str())) return true;
        folder += size;
        if (!*folder) return false;
    }
}

}  // namespace subdevsim::preload
