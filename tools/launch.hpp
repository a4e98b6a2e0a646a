// Starting the command of `run`, with the environment that this process has at the time.
#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <string>
#include <vector>

#include "tools/sysroot_command.hpp"

namespace subdevsim {

// Gives the environment back when it ends.
class EnvironmentKeeper {
public:
    EnvironmentKeeper() {
        for (char** variable = environ; variable && *variable; ++variable)
            saved_.push_back(*variable);
    }
    EnvironmentKeeper(const EnvironmentKeeper&) = delete;
    EnvironmentKeeper& operator=(const EnvironmentKeeper&) = delete;
    ~EnvironmentKeeper() {
        clearenv();
        for (char* variable : saved_) putenv(variable);
    }

private:
    std::vector<char*> saved_;
};

// What `run` has changed for itself, and its command must get as it was.
struct Inheritance {
    rlimit descriptor_limit;
    sighandler_t child_disposition;
    sigset_t signal_mask;

    void restore() const {
        setrlimit(RLIMIT_NOFILE, &descriptor_limit);
        signal(SIGCHLD, child_disposition);
        sigprocmask(SIG_SETMASK, &signal_mask, nullptr);
    }
};

// Adds to a variable that is a list with colons.
void extend_variable(const char* name, const std::string& addition);

// If the command cannot be run, the child says why, and exits as a shell would.
pid_t start_command(std::vector<std::string> command, const Inheritance& inheritance);
pid_t start_emulated(std::vector<std::string> command, const Inheritance& inheritance,
                     const Sysroot& sysroot);

}  // namespace subdevsim
