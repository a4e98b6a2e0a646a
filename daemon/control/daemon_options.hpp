#pragma once

#include <string>
#include <vector>

namespace subdevsim {

struct DaemonOptions {
    std::vector<std::string> boards;
    std::string socket;
    bool cuse = false;
    bool free_clock = false;
    bool verbose = false;
    std::vector<std::string> faults;
    std::vector<std::string> scenes;
    std::string trace;
    bool unplugged = false;
    std::string group;
    bool is_private = false;  // not even root is admitted
};

}  // namespace subdevsim
