#pragma once

#include "tools/supervisor/trap.hpp"

namespace subdevsim::supervisor {

// A path that a caller has given, as this process has to name it.
struct CallerPath {
    UniqueFd folder;  // of a relative path
    std::string text;
    bool leaves_tree = false;  // it passes through ours, but ends among the machine's own files

    // Nothing if the path is no concern of ours.
    static std::optional<CallerPath> if_ours(const Trap& trap, int folder, u64 address,
                                             bool follow);
    static std::optional<CallerPath> if_ours(const Trap& trap, int folder, std::string text,
                                             bool follow);

    int at() const;
    // For functions that take no folder.
    std::string whole() const;
};

}  // namespace subdevsim::supervisor
