#include "drivers/scene/footage/child_process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>

#include "drivers/base/text.hpp"

namespace subdevsim {
namespace {

// These run between fork and exec, where nothing may allocate.
void keep_only(std::span<int> descriptors) {
    const int count = static_cast<int>(descriptors.size());
    for (int& fd : descriptors) fd = fcntl(fd, F_DUPFD, count);
    int next = 0;
    for (const int fd : descriptors)
        if (fd < 0 || dup2(fd, next++) < 0) _exit(127);
    closefrom(count);
}

void restore_signals() {
    for (int number = 1; number < NSIG; ++number) signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
}

}  // namespace

std::optional<std::string> find_in_path(const std::string& program) {
    const char* folders = getenv("PATH");
    for (const std::string_view folder : split(folders ? folders : "/usr/bin:/bin", ':')) {
        const std::filesystem::path path = std::filesystem::path(folder) / program;
        std::error_code ignored;
        if (is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0) return path.native();
    }
    return std::nullopt;
}

ChildProcess::ChildProcess(std::vector<std::string> command, std::span<const int> descriptors) {
    std::vector<char*> arguments(command.size() + 1);
    for (size_t i = 0; i < command.size(); ++i) arguments[i] = command[i].data();
    std::vector<char*> environment;
    for (char** entry = environ; *entry; ++entry)
        if (!std::string_view(*entry).starts_with("LD_PRELOAD=")) environment.push_back(*entry);
    environment.push_back(nullptr);
    std::vector<int> kept(descriptors.begin(), descriptors.end());

    const pid_t parent = getpid();
    pid_ = checked(fork(), "cannot start " + command.front());
    if (pid_ != 0) return;
    keep_only(kept);
    setsid();  // A terminal's signals are not for it, and its own children can be found.
    restore_signals();
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent)
        execve(arguments[0], arguments.data(), environment.data());
    _exit(127);
}

ChildProcess::~ChildProcess() {
    kill(pid_, SIGKILL);  // It may not have its group yet.
    kill(-pid_, SIGKILL);
    while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
    }
}

}  // namespace subdevsim
