// Writes a dump as a board file for people to read and edit.
#include <map>

#include "daemon/dump/dump.hpp"
#include "daemon/dump/node_formats.hpp"
#include "drivers/core/media/node.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "drivers/pixels/pixel_format.hpp"
#include "drivers/settings/board_text.hpp"
#include "drivers/settings/default_formats.hpp"
#include "drivers/settings/vocabulary.hpp"

namespace subdevsim::dump {
namespace {

constexpr Size largest_image{16384, 16384};
constexpr Size largest_data{65536, 4096};

class BoardWriter {
public:
    explicit BoardWriter(const DeviceDump& device) : device_(device), node_formats_(device) {
        for (const EntityInfo& entity : device.entities) ++name_counts_[entity.name];
    }

    std::string write() {
        line(
            "# Cloned from the output of `media-ctl -p`. What that cannot tell is marked "
            "\"default\".");
        line("version: 1");
        line("name: {}",
             yaml_text(device_.driver.value_or("").empty() ? "clone" : *device_.driver));
        line("\ndevice:");
        for (const auto& [key, value] : {std::pair{"driver", &device_.driver},
                                         {"model", &device_.model},
                                         {"serial", &device_.serial},
                                         {"bus_info", &device_.bus_info}})
            if (*value) line("  {}: {}", key, yaml_text(**value));
        line("  hw_revision: {:#x}", device_.hw_revision);

        line("\nentities:{}", device_.entities.empty() ? " []" : "");
        for (size_t index = 0; index < device_.entities.size(); ++index) write_entity(index);
        bool first = true;
        for_each_link([&](size_t source, u32 pad, const LinkLine& link) {
            if (std::exchange(first, false)) line("links:");
            line("  - {{from: {}, to: {}, flags: {}}}",
                 quote(fmt::format("{}:{}", key_of(source), pad)),
                 quote(fmt::format("{}:{}", key_of(link.remote_entity), link.remote_pad)),
                 flag_list(link.flags, link_flag_names));
        });
        return std::move(text_);
    }

private:
    template <class... Args>
    void line(fmt::format_string<Args...> format, Args&&... args) {
        (text_ += fmt::format(format, std::forward<Args>(args)...)) += '\n';
    }

    template <class Visit>
    void for_each_link(Visit visit) const {
        for (size_t index = 0; index < device_.entities.size(); ++index)
            for (u32 pad = 0; pad < device_.entities[index].pads.size(); ++pad)
                for (const LinkLine& link : device_.entities[index].pads[pad].links)
                    if (link.outgoing) visit(index, pad, link);
    }

    std::string key_of(size_t index) const {
        const EntityInfo& entity = device_.entities[index];
        const bool unique = !entity.name.empty() && name_counts_.at(entity.name) == 1;
        return unique ? entity.name : fmt::format("{} #{}", entity.name, entity.id);
    }

    void write_entity(size_t index) {
        const EntityInfo& entity = device_.entities[index];
        line("  - name: {}", yaml_text(entity.name));
        if (key_of(index) != entity.name)
            line("    key: {}  # for links, as the name is not unique", quote(key_of(index)));
        line("    id: {}", entity.id);
        const auto node = entity.node.starts_with("/dev/") ? parse_node_name(entity.node.substr(5))
                                                           : std::nullopt;
        if (node)
            line("    node: {}", node_name(node->first, node->second));
        else
            line("    node: none{}", entity.node.empty() ? ""
                                                         : "  # default: " + entity.node +
                                                               " is not a kind that is simulated");
        if (entity.flags) line("    flags: {}", flag_list(entity.flags, entity_flag_names));

        const bool has_data_pad = entity.pads.size() == 1 &&
                                  entity.pads[0].flags & (MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_SOURCE);
        if (entity.function == MEDIA_ENT_F_IO_V4L && has_data_pad)
            write_video_node(entity.pads[0], node_formats_.of(index));
        else
            write_generic(entity);
        line("");
    }

    void write_video_node(const PadInfo& pad, const std::optional<Format>& linked) {
        const bool output = !(pad.flags & MEDIA_PAD_FL_SINK);
        line("    type: {}", output ? "output" : "capture");
        if (((pad.flags & MEDIA_PAD_FL_MUST_CONNECT) != 0) == output)
            line("    must_connect: {}", output);

        const Format bus = linked ? *linked : Format{MEDIA_BUS_FMT_UYVY8_1X16, {640, 480}};
        const uapi::BusFormat* known = uapi::find_bus_format(bus.code);
        const auto& formats = default_formats(output);
        const auto pixel = std::ranges::find_if(formats, [&](const PixelFormat* candidate) {
            return known && candidate->suits(*known) && candidate->memory_planes == 1;
        });
        const bool data = carries_data(bus);
        const std::string fourcc = data                     ? "MET8"
                                   : pixel == formats.end() ? "YUYV"
                                                            : uapi::fourcc_name((*pixel)->fourcc);
        const Size largest = data ? largest_data : largest_image;
        const Size size = bus.size.area() ? bus.size.bounded_to(largest)
                          : data          ? Size{4096, 1}
                                          : Size{640, 480};
        line("    format: {}/{}  # default: {}", fourcc, to_string(size),
             linked ? "suits the pipeline" : "no pad nearby has a format");
        const bool suits =
            data ? is_family(bus.code, uapi::BusFamily::metadata) && uapi::is_released(bus.code)
                 : pixel != formats.end();
        if (bus.code != 0 && !suits)
            line("    formats: [{{fourcc: {}, codes: [{}]}}]  # default", fourcc,
                 uapi::bus_code_name(bus.code));
        line("    min_size: 1x1  # default");
        line("    max_size: {}  # default", to_string(largest));
        line("    size_step: 1  # default");
    }

    void write_generic(const EntityInfo& entity) {
        line("    type: generic  # default: any code and size, and no controls");
        line("    function: {}",
             std::ranges::find(function_names, entity.function, &Named<u32>::value)->name);
        const bool routed = !entity.routes.empty();
        if (routed) line("    routes:");
        for (const auto& [place, route, from_inside] : entity.routes)
            line("      - {}{}", to_string(route),
                 route.immutable ? " [immutable]"
                 : route.active  ? ""
                                 : " [inactive]");
        if (!entity.pads.empty()) line("    pads:");
        for (const PadInfo& pad : entity.pads) {
            line("      - flags: {}  # pad {}{}", flag_list(pad.flags, pad_flag_names),
                 &pad - entity.pads.data(),
                 pad.has_dv_timings ? "; its DV timings are not simulated"
                 : pad.is_added     ? "; default: added as the start of a SOURCE route"
                                    : "");
            if (!routed && !pad.streams.empty()) write_stream(pad.streams.front(), "        ");
            if (!routed || pad.streams.empty()) continue;
            line("        streams:");
            for (const StreamInfo& stream : pad.streams) {
                line("          - stream: {}", stream.id);
                write_stream(stream, "            ");
            }
        }
    }

    void write_stream(const StreamInfo& stream, std::string_view indent) {
        line("{}format: {}{}", indent, to_full_string(stream.format),
             stream.lost_code_name.empty()
                 ? ""
                 : fmt::format("  # default code: the dump says {}", quote(stream.lost_code_name)));
        if (stream.interval) line("{}interval: {}", indent, to_string(*stream.interval));
        for (const auto& [key, rect] : {std::pair{"crop_bounds", stream.crop_bounds},
                                        {"crop", stream.crop},
                                        {"compose_bounds", stream.compose_bounds},
                                        {"compose", stream.compose}})
            if (rect) line("{}{}: {}", indent, key, to_string(*rect));
    }

    const DeviceDump& device_;
    NodeFormats node_formats_;
    std::map<std::string, int> name_counts_;
    std::string text_;
};

}  // namespace

std::string to_board(const std::vector<DeviceDump>& devices) {
    std::vector<std::string> documents;
    documents.reserve(devices.size());
    for (const DeviceDump& device : devices) documents.push_back(BoardWriter(device).write());
    return join(documents, "---\n");
}

}  // namespace subdevsim::dump
