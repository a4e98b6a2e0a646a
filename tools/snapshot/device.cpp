#include "tools/snapshot/device.hpp"

#include <set>

#include "drivers/core/media/node.hpp"
#include "drivers/settings/board_text.hpp"
#include "drivers/settings/vocabulary.hpp"
#include "tools/snapshot/controls.hpp"
#include "tools/snapshot/subdev.hpp"
#include "tools/snapshot/sysfs.hpp"
#include "tools/snapshot/video_node.hpp"

namespace subdevsim::snapshot {
namespace {

// A subscription is the open file's own, and ends with it.
Keys describe_events(const RealNode& node) {
    static constexpr Named<u32> events[] = {{"frame-sync", V4L2_EVENT_FRAME_SYNC},
                                            {"source-change", V4L2_EVENT_SOURCE_CHANGE}};
    Texts names;
    for (const auto& [name, type] : events) {
        v4l2_event_subscription subscription{};
        subscription.type = type;
        if (node.ask(VIDIOC_SUBSCRIBE_EVENT, subscription)) names.emplace_back(name);
    }
    return names.empty() ? Keys() : Keys().add("events", list_of(names));
}

class DeviceReader {
public:
    DeviceReader(const Graph& graph, const std::map<dev_t, std::filesystem::path>& nodes,
                 const Context& context)
        : graph_(graph), nodes_(nodes), context_(context), parts_(graph.entities.size()) {}

    std::string describe(const std::filesystem::path& media, const std::string& board_name) {
        // A video node's description draws on those of the sub-devices.
        for (const u32 type : {MEDIA_INTF_T_V4L_SUBDEV, MEDIA_INTF_T_V4L_VIDEO})
            for (size_t index = 0; index < parts_.size(); ++index)
                if (graph_.entities[index].interface_type == type) read_entity(index);

        Keys board;
        board.add("version", "1").add("name", yaml_text(board_name));
        if (has_subdevs_ && is_read_only_) board.add("read_only", "true");
        if (has_subdevs_ && !has_streams_api_) board.add("streams_api", "false");
        board.add_map("device", describe_identity(media));
        Texts entities;
        entities.reserve(parts_.size());
        for (size_t index = 0; index < parts_.size(); ++index)
            entities.push_back(describe_entity(index).block());
        entities.empty() ? board.add("entities", "[]") : board.add_items("entities", entities);
        return board.add_items("links", describe_links()).block() + '\n';
    }

private:
    // What an entity's node has told.
    struct Part {
        Keys keys;
        Texts controls;
        Texts merged;
        std::string node = "none";
        std::map<u32, Format> pad_formats;
    };

    Context context_of(size_t index) const {
        return {fmt::format("{}, {}", context_.subject, quote(graph_.entities[index].name)),
                context_.warnings, context_.keeps_serials};
    }

    // An entity that cannot be described keeps its place in the graph.
    void read_entity(size_t index) {
        const Graph::Entity& entity = graph_.entities[index];
        const Context context = context_of(index);
        const auto path = nodes_.find(entity.node);
        if (path == nodes_.end()) return context.warn("its node is not in /dev, and is left out");
        Part part = entity.interface_type == MEDIA_INTF_T_V4L_SUBDEV
                        ? read_subdev(RealSubdev(path->second), entity, context)
                        : read_video_node(path->second, index, context);
        if (part.keys.empty()) return;
        const std::string error = load_error(Keys().add("name", "Test").add_all(part.keys));
        if (!error.empty()) return context.warn("only its pads are described: {}", error);
        part.node = path->second.filename();
        parts_[index] = std::move(part);
    }

    Part read_subdev(const RealSubdev& subdev, const Graph::Entity& entity,
                     const Context& context) {
        has_subdevs_ = true;
        has_streams_api_ |= subdev.has_streams_api();
        is_read_only_ &= subdev.is_read_only();
        Part part;
        const Keys chip = describe_i2c_client(subdev);
        // A chip may have several sub-devices, of which a board lets one stand for it.
        if (!chip.empty() && !std::ranges::count(chips_, chip) &&
            load_error(Keys().add("name", "Test").add("type", "lens").add_all(chip)).empty())
            part.keys.add_all(chips_.emplace_back(chip));
        part.keys.add_all(describe_events(subdev));
        part.keys.add_all(describe_subdev(subdev, entity.pad_flags, context));
        part.controls = describe_controls(subdev, context);
        for (u32 pad = 0; pad < entity.pad_flags.size(); ++pad) {
            for (const Stream at : subdev.streams(pad)) {
                const Format format = subdev.format(at).value_or(Format{});
                part.pad_formats.emplace(pad, format);
                const auto codes = subdev.codes(at);
                bus_codes_.insert(codes.begin(), codes.end());
                if (format.code != 0 && format.code <= 0xffff) bus_codes_.insert(format.code);
            }
        }
        return part;
    }

    Surroundings surroundings_of(size_t index) const {
        Surroundings around;
        const std::vector<u32>& pads = graph_.entities[index].pad_flags;
        if (!pads.empty()) around.pad_flags = pads.front();
        around.bus_codes.assign(bus_codes_.begin(), bus_codes_.end());
        for (const size_t source : graph_.upstream_of(index))
            around.has_visible_source |= graph_.entities[source].interface_type != 0;
        for (const Graph::Link& link : graph_.links) {
            if (link.is_ancillary() || (link.sink != index && link.source != index)) continue;
            const auto& formats = parts_[link.sink == index ? link.source : link.sink].pad_formats;
            const auto found = formats.find(link.sink == index ? link.source_pad : link.sink_pad);
            if (found == formats.end()) continue;
            around.has_fixed_bus |= found->second.code == MEDIA_BUS_FMT_FIXED;
            if (link.flags & MEDIA_LNK_FL_ENABLED) around.linked_format = found->second;
        }
        return around;
    }

    Part read_video_node(const std::filesystem::path& path, size_t index, const Context& context) {
        Surroundings around = surroundings_of(index);
        const RealVideoNode node(path, false);
        if (!card_) card_ = text_of(node.capability().card);
        if (usb_.empty()) usb_ = describe_usb_device(node);
        around.card = *card_;
        const std::vector<u32>& pads = graph_.entities[index].pad_flags;
        const u32 direction = node.is_output() ? MEDIA_PAD_FL_SOURCE : MEDIA_PAD_FL_SINK;
        Part part;
        try {
            if (pads.size() > 1 || !(around.pad_flags.value_or(direction) & direction))
                throw Indescribable("a video node has one pad, which faces its memory");
            part.keys = describe_events(node).add_all(describe_video_node(node, around, context));
        } catch (const Indescribable& cause) {
            context.warn("its node is left out: {}", cause.what());
            return {};
        }
        part.controls = describe_controls(node, context);
        merge_controls(index, part);
        return part;
    }

    // A node that has all the controls of a sub-device before it is taken to share them.
    void merge_controls(size_t index, Part& node) const {
        for (const size_t source : graph_.upstream_of(index)) {
            const Texts& theirs = parts_[source].controls;
            const auto is_shared = [&](const std::string& control) {
                return std::ranges::count(node.controls, control) != 0;
            };
            if (graph_.entities[source].interface_type != MEDIA_INTF_T_V4L_SUBDEV ||
                theirs.empty() || !std::ranges::all_of(theirs, is_shared))
                continue;
            Texts rest = node.controls;
            for (const std::string& control : theirs) std::erase(rest, control);
            if (!controls_error(rest).empty()) continue;
            node.controls = std::move(rest);
            node.merged.push_back(quote(key_of(source)));
        }
    }

    // What links call the entity.
    std::string key_of(size_t index) const {
        const Graph::Entity& entity = graph_.entities[index];
        const bool is_unique =
            !entity.name.empty() && entity.name.find('#') == std::string::npos &&
            std::ranges::count(graph_.entities, entity.name, &Graph::Entity::name) == 1;
        return is_unique ? entity.name : fmt::format("{} #{}", entity.name, entity.id);
    }

    Keys describe_entity(size_t index) const {
        const Graph::Entity& entity = graph_.entities[index];
        const Part& part = parts_[index];
        const Context context = context_of(index);
        Keys keys;
        keys.add("name", yaml_text(entity.name));
        if (key_of(index) != entity.name) keys.add("key", quote(key_of(index)));
        keys.add("id", std::to_string(entity.id));
        if (part.node == "none" || parse_node_name(part.node)) keys.add("node", part.node);
        if (entity.flags) keys.add("flags", flag_list(entity.flags, entity_flag_names));

        const auto* function =
            std::ranges::find(function_names, entity.function, &Named<u32>::value);
        if (function != std::end(function_names))
            keys.add("function", std::string(function->name));
        else
            context.warn("its function, {:#x}, is left out", entity.function);
        if (entity.interface_type != 0 && entity.interface_type != MEDIA_INTF_T_V4L_SUBDEV &&
            entity.interface_type != MEDIA_INTF_T_V4L_VIDEO)
            context.warn("its node is of a kind that is not simulated");

        keys.add_all(part.keys.empty() ? describe_bare_entity(entity.pad_flags) : part.keys);
        if (!part.merged.empty()) keys.add("merge_controls", list_of(part.merged));
        return keys.add_items("controls", part.controls);
    }

    Keys describe_identity(const std::filesystem::path& media) const {
        const media_device_info& info = graph_.info;
        Keys keys;
        keys.add("driver", yaml_text(text_of(info.driver)));
        keys.add("model", yaml_text(text_of(info.model)));
        if (card_ && *card_ != text_of(info.model)) keys.add("card", yaml_text(*card_));
        if (context_.keeps_serials && info.serial[0])
            keys.add("serial", yaml_text(text_of(info.serial)));
        keys.add("bus_info", yaml_text(text_of(info.bus_info)));
        keys.add("hw_revision", fmt::format("{:#x}", info.hw_revision));
        if (!media.empty()) keys.add("node", media.filename());
        return keys.add_all(usb_);
    }

    Texts describe_links() const {
        Texts items;
        items.reserve(graph_.links.size());
        for (const Graph::Link& link : graph_.links) {
            const auto end = [&](size_t entity, u32 pad) {
                return quote(key_of(entity) + (link.is_ancillary() ? "" : fmt::format(":{}", pad)));
            };
            items.push_back(
                fmt::format("{{from: {}, to: {}, flags: {}}}", end(link.source, link.source_pad),
                            end(link.sink, link.sink_pad), flag_list(link.flags, link_flag_names)));
        }
        return items;
    }

    const Graph& graph_;
    const std::map<dev_t, std::filesystem::path>& nodes_;
    const Context& context_;
    std::vector<Part> parts_;
    std::set<u32> bus_codes_;
    std::vector<Keys> chips_;
    std::optional<std::string> card_;
    Keys usb_;
    bool has_subdevs_ = false;
    bool has_streams_api_ = false;
    bool is_read_only_ = true;
};

}  // namespace

std::string describe_device(const Graph& graph, const std::filesystem::path& media,
                            const std::string& board_name,
                            const std::map<dev_t, std::filesystem::path>& nodes,
                            const Context& context) {
    return DeviceReader(graph, nodes, context).describe(media, board_name);
}

}  // namespace subdevsim::snapshot
