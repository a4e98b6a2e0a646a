#pragma once

#include <stdexcept>

#include "tools/snapshot/context.hpp"
#include "tools/snapshot/keys.hpp"
#include "tools/snapshot/real_video_node.hpp"

namespace subdevsim::snapshot {

// What the graph says about a video node.
struct Surroundings {
    std::optional<u32> pad_flags;
    // The format at the other end of its enabled link.
    std::optional<Format> linked_format;
    // Whether a link, enabled or not, leads to a pad whose FIXED code says nothing of the frames.
    bool has_fixed_bus = false;
    // All the codes that the device's pads list.
    std::vector<u32> bus_codes;
    // Whether something before it has a node, by which programs can configure the pipeline.
    bool has_visible_source = false;
    std::string card;  // the device's
};

// Says why a board cannot have a node.
class Indescribable : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

// A video node's `type` and that type's keys. May throw Indescribable.
Keys describe_video_node(const RealVideoNode& node, const Surroundings& around,
                         const Context& context);

}  // namespace subdevsim::snapshot
