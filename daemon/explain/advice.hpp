#pragma once

#include <map>
#include <optional>

#include "daemon/explain/planner.hpp"

namespace subdevsim {

struct Advice {
    struct Step {
        std::string cause;
        std::vector<std::string> commands{};  // for a shell
    };

    // The first cause is the present one. Each later one is what remains after the commands before.
    std::vector<Step> steps;
    // What else the user should know, such as what cannot be known.
    std::vector<std::string> notes{};
};

// Says what keeps a device's capture nodes from starting. The commands for one node work by
// themselves, and also after those that were given for other nodes before.
class Adviser {
public:
    // `working` are the nodes that would start now.
    Adviser(const Board& board, Device& device, const std::vector<const VideoNode*>& working,
            Effort& effort);

    Advice advise(const VideoNode& capture, const Problem& present);

private:
    // Entities that links could tie together. Commands for one group mean nothing to another.
    struct Group {
        Commands given;
        std::vector<const VideoNode*> working;  // after those commands
    };
    struct Trial {
        bool starts;
        std::vector<const VideoNode*> lost{};
    };

    Trial try_on(Rehearsal& rehearsal, const Commands& commands, const Goal& goal);
    Commands tidied(const Commands& commands, const Goal& goal);
    Commands reconciled(const Commands& own, const Goal& goal, const Group& group);
    std::vector<Advice::Step> narrate(const Commands& commands, const VideoNode& capture);
    std::string other_way(const Commands& commands, const VideoNode& capture);
    void follow_up(Advice& advice, const Commands& commands, const Goal& goal, Group& group);

    const Board& board_;
    Device& device_;
    Effort& effort_;
    Rehearsal alone_;                    // always put back as the device is
    std::optional<Rehearsal> together_;  // after all commands so far; made when first needed
    std::map<u32, size_t> group_of_;     // by entity id
    std::vector<Group> groups_;
};

}  // namespace subdevsim
