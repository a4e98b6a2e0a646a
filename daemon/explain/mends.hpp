// Changes that may mend a problem. They are only ideas: the planner tries them.
#pragma once

#include "daemon/explain/rehearsal.hpp"

namespace subdevsim {

// In a mend's price, one ordinary command counts this much.
inline constexpr int command_price = 100;
inline constexpr int undoing_discount = -10;

struct Mend {
    Commands commands;
    // Added to the price of its commands: less for taking back a likely mistake, and more for what
    // the user would hardly want.
    int surcharge = 0;
    // It asks a sensor whose driver is unknown for a format that it has not been seen to have.
    bool is_gamble = false;
};
using Mends = std::vector<Mend>;

// Links and routes, the likeliest first. For a mismatch, they leave a sink just one of its links.
Mends graph_mends(const Problem& problem, const Pipeline& pipeline, const VideoNode& capture);

// These two are for a mismatch. The first makes the link's receiving end fit, or its video node.
Mends mends_at_link(const Problem& problem);
// The second changes what arrives there, from the origin down. A thorough search adds formats that
// neither end has now.
Mends mends_upstream(const Problem& problem, bool thorough);

// The command that brings a pad as near to a format as its driver goes.
SetPadFormat nearest_pad_format(const Subdev& subdev, Stream at, const Format& wanted);

}  // namespace subdevsim
