#include "daemon/clone/entity_keys.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "drivers/settings/board_text.hpp"
#include "drivers/settings/setting_values.hpp"
#include "drivers/settings/vocabulary.hpp"

namespace subdevsim::clone {
namespace {

// A driver works out its own bounds.
void add_stream(Keys& keys, const dump::StreamInfo& stream, bool with_bounds) {
    keys.set("format", to_full_string(stream.format),
             stream.lost_code_name.empty()
                 ? ""
                 : fmt::format("default code: the dump says {}", quote(stream.lost_code_name)));
    if (stream.interval) keys.set("interval", to_string(*stream.interval));
    const auto add = [&](const char* key, const std::optional<Rect>& rect) {
        if (rect) keys.set(key, to_string(*rect));
    };
    if (with_bounds) add("crop_bounds", stream.crop_bounds);
    add("crop", stream.crop);
    if (with_bounds) add("compose_bounds", stream.compose_bounds);
    add("compose", stream.compose);
}

bool is_for_data(const dump::PadInfo& pad) {
    return !pad.streams.empty() && std::ranges::all_of(pad.streams, [](const auto& stream) {
        return carries_data(stream.format);
    });
}

// What the dump shows is possible, whatever the profile's kernel allows.
void widen_sizes(Keys& keys, const dump::PadInfo& pad) {
    for (const dump::StreamInfo& stream : pad.streams) {
        const Size size = stream.format.size;
        if (size.area() == 0 || carries_data(stream.format)) continue;
        const Setting* min = keys.profiled("min_size");
        const Setting* max = keys.profiled("max_size");
        if (min && size.expanded_to(read_size(*min)) != size) keys.erase("min_size");
        if (max && size.bounded_to(read_size(*max)) != size) keys.erase("max_size");
    }
}

void add_pad_habits(Keys& keys, const dump::PadInfo& pad, size_t number, const Rules& rules) {
    for (const Profile::Rule& rule : rules) {
        const Setting* of_direction = pad.flags & MEDIA_PAD_FL_SINK ? rule.sinks : rule.sources;
        if (of_direction && !is_for_data(pad)) keys.lay_over(*of_direction);
        if (const Setting* own = rule.pads ? rule.pads->find(std::to_string(number)) : nullptr)
            keys.lay_over(*own);
    }
    widen_sizes(keys, pad);
}

Keys pad_keys(const dump::EntityInfo& entity, size_t number, const Rules& rules) {
    const dump::PadInfo& pad = entity.pads[number];
    Keys keys;
    keys.set("flags", flag_list(pad.flags, pad_flag_names),
             fmt::format("pad {}{}", number,
                         pad.is_added ? "; default: added as the start of a SOURCE route" : ""));
    if (entity.routes.empty() && !pad.streams.empty()) add_stream(keys, pad.streams.front(), true);
    if (!entity.routes.empty() && !pad.streams.empty()) {
        std::vector<Keys> streams(pad.streams.size());
        for (size_t i = 0; i < streams.size(); ++i) {
            streams[i].set("stream", std::to_string(pad.streams[i].id));
            add_stream(streams[i], pad.streams[i], true);
        }
        keys.set_maps("streams", std::move(streams));
    }
    std::vector<std::string> timings;
    timings.reserve(pad.dv.size());
    for (const auto& [kind, text] : pad.dv) timings.push_back(kind + ": " + quote(text));
    if (!timings.empty()) keys.set("dv", '{' + join(timings, ", ") + '}');
    add_pad_habits(keys, pad, number, rules);
    return keys;
}

}  // namespace

Keys identity_keys(const Graph& graph, size_t index) {
    const dump::EntityInfo& entity = graph[index];
    Keys keys;
    keys.set("name", yaml_text(entity.name));
    if (graph.key_of(index) != entity.name)
        keys.set("key", quote(graph.key_of(index)), "for links, as the name is not unique");
    keys.set("id", std::to_string(entity.id));
    const auto node =
        entity.node.starts_with("/dev/") ? parse_node_name(entity.node.substr(5)) : std::nullopt;
    if (node)
        keys.set("node", node_name(node->first, node->second));
    else if (entity.node.empty())
        keys.set("node", "none");
    else
        keys.set("node", "none", "default: " + entity.node + " is not a kind that is simulated");
    if (entity.flags) keys.set("flags", flag_list(entity.flags, entity_flag_names));
    return keys;
}

std::vector<std::string> route_lines(const dump::EntityInfo& entity) {
    std::vector<std::string> lines;
    lines.reserve(entity.routes.size());
    for (const auto& [place, route, from_inside] : entity.routes) {
        const char* inactive = route.active ? "" : " [inactive]";
        lines.push_back(to_string(route) + (route.immutable ? " [immutable]" : inactive));
    }
    return lines;
}

Keys generic_subdev_keys(const Graph& graph, size_t index, const Rules& rules) {
    const dump::EntityInfo& entity = graph[index];
    Keys keys = identity_keys(graph, index);
    keys.set("type", graph.is_bridge(index) ? "hdmi-bridge" : "generic", by_default);
    keys.set("permissive", "true", "default: it takes what the dump cannot rule out");
    keys.set(
        "function",
        std::string(std::ranges::find(function_names, entity.function, &Named<u32>::value)->name));
    const auto is_sink = [](const auto& pad) { return (pad.flags & MEDIA_PAD_FL_SINK) != 0; };
    if (graph.device().hides_must_connect && std::ranges::count_if(entity.pads, is_sink) == 1)
        keys.set("unlinked", "ENOLINK", "default: the dump is too old to show MUST_CONNECT");
    add_usual_controls(keys, graph, index);
    for (const Profile::Rule& rule : rules)
        if (rule.keys) keys.lay_over(*rule.keys);
    if (!entity.routes.empty()) keys.set_lines("routes", route_lines(entity));

    std::vector<Keys> pads;
    pads.reserve(entity.pads.size());
    for (size_t pad = 0; pad < entity.pads.size(); ++pad)
        pads.push_back(pad_keys(entity, pad, rules));
    if (!pads.empty()) keys.set_maps("pads", std::move(pads));
    return keys;
}

void add_initial_state(Keys& keys, const dump::EntityInfo& entity) {
    if (!entity.routes.empty()) keys.set_lines("initial_routes", route_lines(entity));
    std::vector<Keys> streams;
    for (size_t pad = 0; pad < entity.pads.size(); ++pad) {
        for (const dump::StreamInfo& stream : entity.pads[pad].streams) {
            Keys& added = streams.emplace_back();
            added.set("pad", std::to_string(pad));
            if (stream.id != 0) added.set("stream", std::to_string(stream.id));
            add_stream(added, stream, false);
        }
    }
    if (!streams.empty()) keys.set_maps("initial_pads", std::move(streams));
}

}  // namespace subdevsim::clone
