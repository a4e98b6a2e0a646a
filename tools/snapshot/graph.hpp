#pragma once

#include <linux/media.h>

#include <optional>

#include "tools/snapshot/real_node.hpp"

namespace subdevsim::snapshot {

// A media device's entities and links.
struct Graph {
    struct Entity {
        u32 id;
        std::string name;
        u32 function;
        u32 flags;
        std::vector<u32> pad_flags{};
        u32 interface_type = 0;  // 0 if it has no node
        dev_t node = 0;
    };

    // Entities are given by their index. An ancillary link has no pads.
    struct Link {
        size_t source;
        u32 source_pad;
        size_t sink;
        u32 sink_pad;
        u32 flags;

        bool is_ancillary() const { return (flags & MEDIA_LNK_FL_LINK_TYPE) != 0; }
    };

    media_device_info info{};
    std::vector<Entity> entities;  // by rising id
    std::vector<Link> links;       // in the order of their creation

    // Nothing if it is no media node.
    static std::optional<Graph> read(const RealNode& media);
    // The indices of all that data links, enabled or not, lead from to this entity. Those on
    // enabled links come first.
    std::vector<size_t> upstream_of(size_t entity) const;
};

}  // namespace subdevsim::snapshot
