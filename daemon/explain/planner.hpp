#pragma once

#include "daemon/explain/rehearsal.hpp"

namespace subdevsim {

struct Goal {
    const VideoNode* capture;
    // Other nodes, which should start afterwards too if that can be had.
    std::vector<const VideoNode*> spared{};
    // An entity that must stay as it is.
    const Entity* fixed = nullptr;
};

struct Plan {
    enum class Outcome {
        mended,
        unfinished,  // the effort ran out; the commands are a start
        stuck        // there are no commands
    };

    Outcome outcome;
    Commands commands{};
    std::string remaining_cause{};  // where it is stuck
};

// Looks for the cheapest commands that make the node start, and of equally cheap ones for those
// that act furthest upstream. It leaves the rehearsal as it was.
Plan plan_mend(Rehearsal& rehearsal, const Goal& goal);

// Drops each command without which `works` still holds.
Commands without_needless(Commands commands, const std::function<bool(const Commands&)>& works);

}  // namespace subdevsim
