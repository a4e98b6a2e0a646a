#include "daemon/clone/graph.hpp"

#include <set>

#include "uapi/v4l2.hpp"

namespace subdevsim::clone {

std::optional<std::pair<u32, u32>> i2c_client_of(const std::string& name) {
    const auto words = split(name, ' ');
    const auto halves = split(words.back(), '-');
    if (words.size() < 2 || halves.size() != 2 || halves[1].size() != 4) return std::nullopt;
    const auto bus = parse_integer(halves[0]);
    const auto address = parse_integer("0x" + std::string(halves[1]));
    if (!bus || !address) return std::nullopt;
    return std::pair{static_cast<u32>(*bus), static_cast<u32>(*address)};
}

Graph::Graph(const dump::DeviceDump& device)
    : device_(device), node_formats_(device), upstream_(size()), downstream_(size()) {
    for (size_t index = 0; index < size(); ++index) {
        ++name_counts_[device.entities[index].name];
        for (const dump::PadInfo& pad : device.entities[index].pads) {
            for (const dump::LinkLine& link : pad.links) {
                if (!link.outgoing) continue;
                downstream_[index].push_back(link.remote_entity);
                upstream_[link.remote_entity].push_back(index);
            }
        }
    }
}

std::string Graph::key_of(size_t index) const {
    const dump::EntityInfo& entity = (*this)[index];
    const bool unique = !entity.name.empty() && name_counts_.at(entity.name) == 1;
    return unique ? entity.name : fmt::format("{} #{}", entity.name, entity.id);
}

bool Graph::is_video_node(size_t index) const {
    const auto& pads = (*this)[index].pads;
    const bool moves_data =
        pads.size() == 1 && pads[0].flags & (MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_SOURCE);
    return (*this)[index].function == MEDIA_ENT_F_IO_V4L && (pads.empty() || moves_data);
}

bool Graph::is_output(size_t index) const {
    const auto& pads = (*this)[index].pads;
    return is_video_node(index) && !pads.empty() && !(pads[0].flags & MEDIA_PAD_FL_SINK);
}

bool Graph::is_bridge(size_t index) const {
    return !is_video_node(index) && std::ranges::any_of((*this)[index].pads, [](const auto& pad) {
        return !pad.dv.empty();
    });
}

bool Graph::is_external(size_t index) const {
    const dump::EntityInfo& entity = (*this)[index];
    const u32 function = entity.function.value_or(0);
    const bool has_address = i2c_client_of(entity.name) ||
                             entity.name.find(" spi") != entity.name.npos ||
                             entity.name.find(" i2c-") != entity.name.npos;
    return !is_video_node(index) &&
           (has_address || is_bridge(index) || function == MEDIA_ENT_F_CAM_SENSOR ||
            function == MEDIA_ENT_F_LENS || function == MEDIA_ENT_F_FLASH ||
            function == MEDIA_ENT_F_ATV_DECODER || function == MEDIA_ENT_F_TUNER);
}

// Older drivers do not say that they are sensors.
bool Graph::is_sensor(size_t index) const {
    const dump::EntityInfo& entity = (*this)[index];
    if (is_bridge(index) || entity.pads.empty()) return false;
    const auto is_source = [](const auto& pad) { return (pad.flags & MEDIA_PAD_FL_SOURCE) != 0; };
    return entity.function == MEDIA_ENT_F_CAM_SENSOR ||
           (entity.function == MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN && is_external(index) &&
            std::ranges::all_of(entity.pads, is_source));
}

std::vector<size_t> Graph::external_sources(size_t index) const {
    std::vector<size_t> reached{index};
    std::set<size_t> seen{index};
    for (size_t i = 0; i < reached.size(); ++i)
        for (const size_t next : upstream_[reached[i]])
            if (seen.insert(next).second) reached.push_back(next);
    std::erase_if(reached, [&](size_t each) { return !is_external(each); });
    return reached;
}

}  // namespace subdevsim::clone
