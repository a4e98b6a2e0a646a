#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "drivers/base/unique_fd.hpp"

namespace subdevsim {

std::optional<std::string> find_in_path(const std::string& program);

// A helper program, which is killed and reaped with this object. It also dies with the thread that
// started it.
class ChildProcess {
public:
    // The descriptors become its 0, 1, 2 and so on, and it has no others. It inherits nothing that
    // we did to signals, and no LD_PRELOAD.
    ChildProcess(std::vector<std::string> command, std::span<const int> descriptors);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

private:
    pid_t pid_;
};

}  // namespace subdevsim
