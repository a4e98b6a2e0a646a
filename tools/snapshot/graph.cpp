#include "tools/snapshot/graph.hpp"

#include <sys/sysmacros.h>

namespace subdevsim::snapshot {
namespace {

struct Topology {
    std::vector<media_v2_entity> entities;
    std::vector<media_v2_interface> interfaces;
    std::vector<media_v2_pad> pads;
    std::vector<media_v2_link> links;
};

template <class Object>
u64 room_for(std::vector<Object>& objects, u32 count) {
    objects.resize(count);
    return reinterpret_cast<u64>(objects.data());
}

Topology read_topology(const RealNode& media) {
    const std::string action = "cannot read the graph of " + quote(media.path().string());
    media_v2_topology arg{};
    checked(media.ask(MEDIA_IOC_G_TOPOLOGY, arg) ? 0 : -1, action);
    const u64 version = arg.topology_version;
    Topology topology;
    arg.ptr_entities = room_for(topology.entities, arg.num_entities);
    arg.ptr_interfaces = room_for(topology.interfaces, arg.num_interfaces);
    arg.ptr_pads = room_for(topology.pads, arg.num_pads);
    arg.ptr_links = room_for(topology.links, arg.num_links);
    checked(media.ask(MEDIA_IOC_G_TOPOLOGY, arg) ? 0 : -1, action);
    if (arg.topology_version != version) throw std::runtime_error(action + ": it is changing");
    std::ranges::sort(topology.entities, {}, [](const auto& entity) { return entity.id; });
    return topology;
}

}  // namespace

std::optional<Graph> Graph::read(const RealNode& media) {
    Graph graph;
    if (!media.ask(MEDIA_IOC_DEVICE_INFO, graph.info)) return std::nullopt;
    const Topology topology = read_topology(media);

    // An entity's index and a pad's number, by the id of either.
    std::map<u32, std::pair<size_t, u32>> ends;
    graph.entities.reserve(topology.entities.size());
    for (const media_v2_entity& entity : topology.entities) {
        ends[u32{entity.id}] = {graph.entities.size(), 0};
        graph.entities.push_back({entity.id, text_of(entity.name), entity.function, entity.flags});
    }
    // Old kernels give no pad numbers, but all list an entity's pads in order.
    for (const media_v2_pad& pad : topology.pads) {
        const size_t owner = ends.at(u32{pad.entity_id}).first;
        std::vector<u32>& flags = graph.entities[owner].pad_flags;
        ends[u32{pad.id}] = {owner, static_cast<u32>(flags.size())};
        flags.push_back(u32{pad.flags});
    }
    for (const media_v2_link& link : topology.links) {
        const auto [sink, sink_pad] = ends.at(u32{link.sink_id});
        if ((link.flags & MEDIA_LNK_FL_LINK_TYPE) != MEDIA_LNK_FL_INTERFACE_LINK) {
            const auto [source, source_pad] = ends.at(u32{link.source_id});
            graph.links.push_back({source, source_pad, sink, sink_pad, link.flags});
            continue;
        }
        for (const media_v2_interface& interface : topology.interfaces) {
            if (interface.id != link.source_id) continue;
            graph.entities[sink].interface_type = interface.intf_type;
            graph.entities[sink].node = makedev(interface.devnode.major, interface.devnode.minor);
        }
    }
    return graph;
}

std::vector<size_t> Graph::upstream_of(size_t entity) const {
    std::vector<size_t> found{entity};
    for (const u32 needed : {u32{MEDIA_LNK_FL_ENABLED}, 0U})
        for (size_t i = 0; i < found.size(); ++i)
            for (const Link& link : links)
                if (!link.is_ancillary() && link.sink == found[i] &&
                    (link.flags & needed) == needed && !std::ranges::count(found, link.source))
                    found.push_back(link.source);
    found.erase(found.begin());
    return found;
}

}  // namespace subdevsim::snapshot
