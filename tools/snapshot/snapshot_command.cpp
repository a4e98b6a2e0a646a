// Finds the devices that `snapshot` is to describe.
#include <set>

#include "tools/commands.hpp"
#include "tools/snapshot/device.hpp"
#include "tools/snapshot/keys.hpp"
#include "tools/snapshot/real_video_node.hpp"

namespace subdevsim::snapshot {
namespace {

using Nodes = std::map<dev_t, std::filesystem::path>;

struct FoundDevice {
    std::filesystem::path path;
    Graph graph;
    bool has_media_node = true;

    bool has_node(dev_t number) const {
        return std::ranges::count(graph.entities, number, &Graph::Entity::node) != 0;
    }
};

bool is_media_node(const std::filesystem::path& path) {
    return path.filename().string().starts_with("media");
}

// Sound cards, codecs and TV tuners have media nodes too.
bool is_camera(const Graph& graph) {
    return std::ranges::any_of(graph.entities, [&](const Graph::Entity& entity) {
        const bool is_own_node =
            std::ranges::count(graph.entities, entity.node, &Graph::Entity::node) == 1;
        return entity.function == MEDIA_ENT_F_CAM_SENSOR ||
               (entity.interface_type == MEDIA_INTF_T_V4L_VIDEO && is_own_node);
    });
}

// Every board has a graph, so a video node that is in none gets one of its own.
FoundDevice lone_device(const RealVideoNode& node) {
    const v4l2_capability& capability = node.capability();
    Graph graph;
    copy_text(graph.info.driver, field_text(capability.driver));
    copy_text(graph.info.model, field_text(capability.card));
    copy_text(graph.info.bus_info, field_text(capability.bus_info));
    const u32 pad = node.is_output() ? MEDIA_PAD_FL_SOURCE : MEDIA_PAD_FL_SINK;
    graph.entities.push_back({1,
                              text_of(capability.card),
                              MEDIA_ENT_F_IO_V4L,
                              MEDIA_ENT_FL_DEFAULT,
                              {pad},
                              MEDIA_INTF_T_V4L_VIDEO,
                              node.number()});
    return {node.path(), std::move(graph), false};
}

std::vector<FoundDevice> find_media_devices(const Nodes& nodes, Texts& warnings) {
    std::vector<FoundDevice> devices;
    for (const auto& [number, path] : nodes) {
        if (!is_media_node(path)) continue;
        try {
            if (auto graph = Graph::read(RealNode(path)))
                devices.push_back({path, std::move(*graph)});
        } catch (const std::runtime_error& error) {
            warnings.emplace_back(error.what());
        }
    }
    return devices;
}

std::vector<FoundDevice> find_cameras(const Nodes& nodes, Texts& warnings) {
    const std::vector<FoundDevice> all = find_media_devices(nodes, warnings);
    std::vector<FoundDevice> cameras;
    std::ranges::copy_if(all, std::back_inserter(cameras),
                         [](const FoundDevice& device) { return is_camera(device.graph); });
    for (const auto& entry : nodes) {
        const auto has_it = [&](const FoundDevice& device) { return device.has_node(entry.first); };
        if (!entry.second.filename().string().starts_with("video") ||
            std::ranges::any_of(all, has_it))
            continue;
        try {
            const RealVideoNode node(entry.second, false);
            if (node.type() != 0 && !node.is_output() && !node.is_metadata())
                cameras.push_back(lone_device(node));
        } catch (const std::runtime_error& error) {
            warnings.emplace_back(error.what());
        }
    }
    if (cameras.empty())
        throw std::runtime_error(warnings.empty() ? "there is no camera in /dev"
                                                  : join(warnings, "; "));
    return cameras;
}

// Any node of a media device stands for the whole device.
FoundDevice find_device_of(const std::string& path, Nodes& nodes, Texts& warnings) {
    const RealNode node(path);
    if (node.number() == 0) throw std::runtime_error(quote(path) + " is no device node");
    const std::filesystem::path& usual = nodes.try_emplace(node.number(), path).first->second;
    if (auto graph = Graph::read(node)) return {usual, std::move(*graph)};
    for (FoundDevice& device : find_media_devices(nodes, warnings))
        if (device.has_node(node.number())) return std::move(device);
    return lone_device(RealVideoNode(usual, false));
}

// `plug` and faults tell boards apart by name.
std::string unused_name(const Graph& graph, std::set<std::string>& used) {
    const std::string driver = graph.info.driver[0] ? text_of(graph.info.driver) : "snapshot";
    std::string name = driver;
    for (u32 count = 2; !used.insert(name).second; ++count)
        name = fmt::format("{}-{}", driver, count);
    return name;
}

}  // namespace
}  // namespace subdevsim::snapshot

namespace subdevsim {

int snapshot_command(const std::string& node, const std::string& output, bool keeps_serials) {
    using namespace snapshot;
    Texts warnings;
    Nodes nodes = find_real_nodes();
    const std::vector<FoundDevice> devices =
        node.empty() ? find_cameras(nodes, warnings)
                     : std::vector{find_device_of(node, nodes, warnings)};
    Texts documents;
    documents.reserve(devices.size());
    std::set<std::string> names;
    for (const FoundDevice& device : devices) {
        const Context context{as_utf8(device.path.string()), warnings, keeps_serials};
        const bool has_usual_name = device.has_media_node && is_media_node(device.path);
        documents.push_back(describe_device(device.graph, has_usual_name ? device.path : "",
                                            unused_name(device.graph, names), nodes, context));
    }

    std::string text = "# Read from the hardware by `subdevsim snapshot`.\n";
    for (const std::string& warning : warnings) {
        fmt::print(stderr, "subdevsim: warning: {}\n", warning);
        text += "# Warning: " + as_utf8(warning) + '\n';
    }
    text = with_escapes(text + join(documents, "---\n"));
    if (const std::string error = load_error(text); !error.empty())
        throw std::runtime_error("the snapshot would not load as a board: " + error);
    write_output(output, text);
    return 0;
}

}  // namespace subdevsim
