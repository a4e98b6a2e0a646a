#include "tools/scratch_folder.hpp"

#include <fcntl.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>

namespace subdevsim {
namespace {

std::filesystem::path make_private_folder() {
    // The path has to fit a socket address, and be a single word in LD_PRELOAD.
    constexpr size_t longest_parent = 70;
    const char* const parents[] = {getenv("TMPDIR"), "/dev/shm", "/tmp"};
    for (const char* parent : parents) {
        if (!parent || *parent != '/' || strlen(parent) > longest_parent || strpbrk(parent, ": "))
            continue;
        std::string path = std::string(parent) + "/subdevsim-XXXXXX";
        if (mkdtemp(path.data())) return path;
    }
    throw std::system_error(errno, std::generic_category(),
                            "cannot create a folder in $TMPDIR, /dev/shm or /tmp");
}

[[noreturn]] void remove_when_closed(int lifeline, const std::filesystem::path& path) {
    setsid();  // a signal to the whole job must not reach us
    dup2(lifeline, STDIN_FILENO);
    closefrom(STDIN_FILENO + 1);
    char byte = 0;
    while (read(STDIN_FILENO, &byte, 1) < 0 && errno == EINTR) {
    }
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
    _exit(0);
}

}  // namespace

ScratchFolder::ScratchFolder() : path_(make_private_folder()) {
    int ends[2];
    checked(pipe2(ends, O_CLOEXEC), "cannot create a pipe");
    const UniqueFd janitors_end(ends[0]);
    lifeline_.reset(ends[1]);
    janitor_ = checked(fork(), "cannot start a process");
    if (janitor_ == 0) remove_when_closed(janitors_end.get(), path_);
}

ScratchFolder::~ScratchFolder() {
    // Doing the janitor's work here is quicker than waking it.
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
    kill(janitor_, SIGKILL);
    waitpid(janitor_, nullptr, 0);
}

}  // namespace subdevsim
