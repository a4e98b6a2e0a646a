#include "tools/launch.hpp"

#include <cstring>

#include "drivers/base/text.hpp"
#include "drivers/base/unique_fd.hpp"
#include "tools/sysroot/bypass_note.hpp"
#include "tools/sysroot_libraries.hpp"

namespace subdevsim {
namespace {

std::vector<char*> argument_vector(std::vector<std::string>& command) {
    std::vector<char*> argv;
    argv.reserve(command.size() + 1);
    for (std::string& word : command) argv.push_back(word.data());
    argv.push_back(nullptr);
    return argv;
}

[[noreturn]] void exit_unstarted(const std::string& quoted_program, int error, const char* reason) {
    dprintf(STDERR_FILENO, "subdevsim: cannot run %s: %s\n", quoted_program.c_str(), reason);
    _exit(error == ENOENT ? 127 : 126);
}

}  // namespace

void extend_variable(const char* name, const std::string& addition) {
    const char* old = getenv(name);
    setenv(name, (old && *old ? std::string(old) + ':' + addition : addition).c_str(), 1);
}

// vfork saves copying the daemon's memory map. posix_spawn could not restore the limit, nor run a
// script that has no "#!".
pid_t start_command(std::vector<std::string> command, const Inheritance& inheritance) {
    const std::vector<char*> argv = argument_vector(command);
    const std::string quoted = quote(command[0]);
    preload::note_search(argv[0], argv.data(), environ);
    const pid_t child = vfork();  // NOLINT(bugprone-unsafe-functions)
    if (child != 0) return checked(child, "cannot start a process");
    inheritance.restore();
    execvp(argv[0], argv.data());
    exit_unstarted(quoted, errno, std::strerror(errno));
}

pid_t start_emulated(std::vector<std::string> command, const Inheritance& inheritance,
                     const Sysroot& sysroot) {
    const pid_t child = checked(fork(), "cannot start a process");
    if (child != 0) return child;
    inheritance.restore();
    for (const std::string& folder : overlooked_library_folders(sysroot.root()))
        extend_variable("LD_LIBRARY_PATH", folder);
    const auto [error, reason] = sysroot.exec(argument_vector(command).data());
    exit_unstarted(quote(command[0]), error, reason.c_str());
}

}  // namespace subdevsim
