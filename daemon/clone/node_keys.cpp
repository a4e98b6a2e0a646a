// A dump has only a video node's name and link. Its formats come from a profile, or suit the link.
#include <fnmatch.h>

#include "daemon/clone/entity_keys.hpp"
#include "drivers/dma/size_limits.hpp"
#include "drivers/pixels/pixel_format.hpp"
#include "drivers/settings/board_text.hpp"
#include "drivers/settings/default_formats.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim::clone {
namespace {

constexpr Size largest_image{16384, 16384};
constexpr Size largest_data{65536, 4096};

// An item of a profile's `formats`.
struct ListedFormat {
    const PixelFormat* pixel;
    Setting item;

    bool takes(u32 code) const {
        const Setting* codes = item.kind() == Setting::Kind::map ? item.find("codes") : nullptr;
        return codes ? std::ranges::count(read_bus_codes(*codes), code) != 0
                     : pixel->could_come_from(code);
    }
};

const PixelFormat* pixel_named(std::string_view name) {
    for (const PixelFormat& pixel : all_pixel_formats())
        if (uapi::fourcc_name(pixel.fourcc) == trim(name)) return &pixel;
    return nullptr;
}

std::vector<ListedFormat> listed_formats(const Setting* formats) {
    std::vector<ListedFormat> listed;
    if (!formats) return listed;
    for (const Setting& item : formats->items()) {
        const Setting& name = item.kind() == Setting::Kind::map ? *item.find("fourcc") : item;
        if (const PixelFormat* pixel = pixel_named(name.text())) listed.push_back({pixel, item});
    }
    return listed;
}

// The one that holds the bus's own layout, or else any that could come from it.
const PixelFormat& likeliest_pixel(const Format& bus, bool output) {
    if (carries_data(bus)) return *pixel_named("MET8");
    const uapi::BusFormat* known = uapi::find_bus_format(bus.code);
    for (const PixelFormat* pixel : default_formats(output))
        if (known && pixel->suits(*known) && pixel->memory_planes == 1) return *pixel;
    for (const char* name : {"YUYV", "RGB3", "JPEG", "HSV3"}) {
        const PixelFormat* pixel = pixel_named(name);
        if (pixel && pixel->could_come_from(bus.code) && (!output || pixel->can_unpack()))
            return *pixel;
    }
    return *pixel_named("YUYV");
}

// The dump's code is possible, whatever the profile's kernel allows.
ListedFormat& add_code(std::vector<ListedFormat>& listed, const PixelFormat& pixel, u32 code) {
    const Place place = listed.front().item.place();
    const auto scalar = [&](std::string text) {
        return Setting(Setting::Kind::scalar, place, std::move(text));
    };
    auto found = std::ranges::find(listed, &pixel, &ListedFormat::pixel);
    Setting codes(Setting::Kind::list, place);
    if (found != listed.end() && found->item.kind() == Setting::Kind::map &&
        found->item.find("codes"))
        codes = *found->item.find("codes");
    codes.add(scalar(uapi::bus_code_name(code)));
    Setting item(Setting::Kind::map, place);
    for (const Setting& child :
         {scalar("fourcc"), scalar(uapi::fourcc_name(pixel.fourcc)), scalar("codes"), codes})
        item.add(child);
    const ListedFormat format{&pixel, item};
    return found == listed.end() ? listed.emplace_back(format) : *found = format;
}

bool has_meta_format_for(const Rules& rules, u32 code) {
    for (const Profile::Rule& rule : rules)
        for (const auto& format :
             listed_formats(rule.keys ? rule.keys->find("meta_formats") : nullptr))
            if (format.takes(code)) return true;
    return false;
}

// Rules that match by kind alone are about image nodes, but for what they say of the link.
void add_node_habits(Keys& keys, const Rules& rules, bool is_for_data) {
    for (const Profile::Rule& rule : rules) {
        if (!rule.keys) continue;
        if (rule.names_entity || !is_for_data) {
            keys.lay_over(*rule.keys);
            continue;
        }
        for (const char* key : {"mismatch", "checks", "unlinked"})
            if (const Setting* value = rule.keys->find(key))
                keys.set(key, flow_text(*value), from_profile);
    }
}

// The nearest size that the node takes, once its limits hold the dump's.
Size fit_size(Keys& keys, Size size, Size largest, const ListedFormat* format) {
    const auto settle = [&](const char* key, const std::string& fallback, auto holds) {
        const Setting* value = keys.profiled(key);
        if (!value || !holds(*value)) keys.set(key, fallback, by_default);
    };
    const Setting* step_setting = keys.profiled("size_step");
    if (!step_setting) keys.set("size_step", "1", by_default);
    const Size step = step_setting ? read_size_step(*step_setting) : Size{1, 1};
    const Size ceiling =
        largest.shrunk_by(largest.width % step.width, largest.height % step.height);
    settle("min_size", to_string(step),
           [&](const Setting& min) { return size.expanded_to(read_size(min)) == size; });
    settle("max_size", to_string(ceiling),
           [&](const Setting& max) { return size.bounded_to(read_size(max)) == size; });
    const Setting* min = keys.profiled("min_size");
    const Setting* max = keys.profiled("max_size");
    SizeLimits range{min ? read_size(*min) : step, max ? read_size(*max) : ceiling, step};
    if (format && format->item.kind() == Setting::Kind::map) {
        Setting own = format->item;
        range = SizeLimits::read(own, range);
    }
    return range.fit(size, Rounding::down);
}

void add_formats(Keys& keys, const std::optional<Format>& linked, bool output) {
    const Format bus = linked.value_or(Format{MEDIA_BUS_FMT_UYVY8_1X16, {640, 480}});
    const PixelFormat* pixel = &likeliest_pixel(bus, output);
    std::vector<ListedFormat> listed = listed_formats(keys.profiled("formats"));
    const ListedFormat* chosen = nullptr;
    const char* note = from_profile;
    const bool takes_first = keys.profiled("code_from_pad") != nullptr;
    for (const ListedFormat& format : listed)
        if (format.takes(bus.code) && (!chosen || (format.pixel == pixel && !takes_first)))
            chosen = &format;
    if (!listed.empty() && !chosen) {
        const bool is_like_dump =
            (listed.front().pixel->family == PixelFamily::metadata) == carries_data(bus);
        const bool adds =
            linked && bus.code != 0 && is_like_dump && !listed.front().pixel->structure_size;
        chosen = adds ? &add_code(listed, *pixel, bus.code) : &listed.front();
        if (adds) note = "profile, and by default one for the dump's code";
    }
    if (chosen) pixel = chosen->pixel;

    std::vector<std::string> lines;
    lines.reserve(listed.size());
    for (const ListedFormat& format : listed) lines.push_back(flow_text(format.item));
    keys.erase("formats");
    std::string format = uapi::fourcc_name(pixel->fourcc);
    if (pixel->structure_size) {
        for (const char* key : {"min_size", "max_size", "size_step"}) keys.erase(key);
    } else {
        const bool data = pixel->family == PixelFamily::metadata;
        const Size largest = data ? largest_data : largest_image;
        const Size usual = data ? Size{4096, 1} : Size{640, 480};
        const Size size = bus.size.area() ? bus.size.bounded_to(largest) : usual;
        format += '/' + to_string(fit_size(keys, size, largest, chosen));
    }
    if (!keys.profiled("format"))
        keys.set("format", yaml_text(format),
                 linked ? "default: suits the pipeline" : "default: no pad nearby has a format");
    if (!lines.empty()) keys.set_lines("formats", std::move(lines), note);
}

// A profile gives patterns for entities that feed the node, and `sensor` for the chips that do.
void name_merged_entities(Keys& keys, const Graph& graph, size_t index) {
    const Setting* merged = keys.profiled("merge_controls");
    if (!merged) return;
    std::vector<size_t> sources = graph.upstream(index);
    for (size_t i = 0; i < sources.size(); ++i)
        for (const size_t next : graph.upstream(sources[i]))
            if (!std::ranges::count(sources, next)) sources.push_back(next);
    std::vector<std::string> names;
    for (const Setting& pattern : merged->items())
        for (const size_t source : sources)
            if (pattern.text() == "sensor"
                    ? graph.is_external(source)
                    : fnmatch(pattern.text().c_str(), graph[source].name.c_str(), 0) == 0)
                names.push_back(quote(graph.key_of(source)));
    keys.set("merge_controls", '[' + join(names, ", ") + ']', from_profile);
}

}  // namespace

Keys generic_node_keys(const Graph& graph, size_t index, const Rules& rules) {
    const auto& pads = graph[index].pads;
    const bool output = graph.is_output(index);
    Keys keys = identity_keys(graph, index);
    keys.set("type", output ? "generic-output" : "generic-capture", by_default);
    if (pads.empty())
        keys.set("pad", "false");
    else if (((pads[0].flags & MEDIA_PAD_FL_MUST_CONNECT) != 0) == output)
        keys.set("must_connect", output ? "true" : "false");
    if (graph.device().hides_must_connect && !output && !pads.empty())
        keys.set("unlinked", "ENOLINK", "default: the dump is too old to show MUST_CONNECT");
    keys.set("format", "");  // keeps its place near the top

    auto linked = graph.bus_format(index);
    // Where a node has both kinds, its `format` and `formats` are about images.
    if (linked && has_meta_format_for(rules, linked->code)) linked.reset();
    add_node_habits(keys, rules, linked && carries_data(*linked));
    add_formats(keys, linked, output);
    name_merged_entities(keys, graph, index);
    return keys;
}

}  // namespace subdevsim::clone
