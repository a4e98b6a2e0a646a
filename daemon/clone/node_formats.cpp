#include "daemon/clone/node_formats.hpp"

#include <array>

#include "uapi/v4l2.hpp"

namespace subdevsim::clone {
namespace {

constexpr size_t farthest_search = 16;  // links may form a loop

// ISPs give no bus code to their pads for statistics and parameters, so only the node's name tells.
bool is_named_for_data(const dump::EntityInfo& node) {
    const std::string name = lowercase(node.name);
    return std::ranges::any_of(std::array{"stat", "param", "meta", "config", "embedded"},
                               [&](const char* word) { return name.find(word) != name.npos; });
}

}  // namespace

NodeFormats::NodeFormats(const dump::DeviceDump& device)
    : device_(device), upstream_(device.entities.size()), downstream_(device.entities.size()) {
    const auto offer = [](std::optional<FarEnd>& best, const FarEnd& end) {
        const auto rank = [](const FarEnd& e) {
            return std::pair{e.enabled, !e.pad->streams.empty()};
        };
        if (!best || rank(end) > rank(*best)) best = end;
    };
    for (size_t source = 0; source < device.entities.size(); ++source) {
        for (const dump::PadInfo& pad : device.entities[source].pads) {
            for (const dump::LinkLine& link : pad.links) {
                if (!link.outgoing) continue;
                const size_t sink = link.remote_entity;
                const bool enabled = (link.flags & MEDIA_LNK_FL_ENABLED) != 0;
                offer(upstream_[sink], {source, &pad, enabled});
                offer(downstream_[source],
                      {sink, &device.entities[sink].pads[link.remote_pad], enabled});
            }
        }
    }
}

std::optional<Format> NodeFormats::of(size_t node) const {
    const auto& next = upstream_[node] ? upstream_ : downstream_;
    auto end = next[node];
    const bool has_code =
        end && !end->pad->streams.empty() && end->pad->streams[0].format.code != 0;
    if (!has_code && is_named_for_data(device_.entities[node]))
        return Format{MEDIA_BUS_FMT_METADATA_FIXED, {}};
    // Some receivers have no formats, or empty ones, and pass on whatever the sensor sends.
    for (size_t steps = 0; end && steps < farthest_search; ++steps, end = next[end->entity]) {
        if (end->pad->streams.empty()) continue;
        const Format& format = end->pad->streams.front().format;
        if (format.size.area() != 0 || carries_data(format)) return format;
    }
    return std::nullopt;
}

}  // namespace subdevsim::clone
