// A dump names a sensor and shows one format. The rest comes from a model, or is the usual.
#include "daemon/board/models.hpp"
#include "daemon/clone/entity_keys.hpp"
#include "uapi/bus_formats.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim::clone {
namespace {

constexpr u32 usual_hblank = 256;
constexpr u32 usual_vblank = 32;

const dump::StreamInfo* image_stream(const dump::EntityInfo& sensor) {
    for (const dump::PadInfo& pad : sensor.pads)
        for (const dump::StreamInfo& stream : pad.streams)
            if (pad.flags & MEDIA_PAD_FL_SOURCE && !carries_data(stream.format)) return &stream;
    return nullptr;
}

// The clocks and the blanking agree with the dump's size and rate.
std::vector<std::string> usual_sensor_controls(const dump::EntityInfo& sensor) {
    const dump::StreamInfo* stream = image_stream(sensor);
    const Size size = stream ? stream->format.size.bounded_to({16384, 16384}) : Size{640, 480};
    const Fraction interval = stream ? stream->interval.value_or(Fraction{}) : Fraction{};
    const double rate = interval.valid() ? std::clamp(1 / interval.value(), 1.0, 1000.0) : 30;
    const auto pixel_rate =
        static_cast<u64>(rate * (size.width + usual_hblank) * (size.height + usual_vblank));
    return {
        fmt::format("{{name: exposure, min: 1, max: 65535, default: {}}}",
                    std::max(size.height, 1U)),
        "{name: analogue_gain, max: 65535, default: 16}",
        "{name: digital_gain, max: 65535, default: 256}",
        "{name: gain, max: 65535}",
        "{name: gain_automatic}",
        "{name: auto_exposure, default: 1}",
        "{name: white_balance_automatic}",
        "{name: horizontal_flip}",
        "{name: vertical_flip}",
        fmt::format("{{name: horizontal_blanking, max: 65535, default: {}}}", usual_hblank),
        fmt::format("{{name: vertical_blanking, max: 65535, default: {}}}", usual_vblank),
        fmt::format("{{name: pixel_rate, min: {0}, max: {0}}}", pixel_rate),
        fmt::format("{{name: link_frequency, menu: [{}], flags: [read-only]}}", pixel_rate * 5 / 2),
        "{name: test_pattern, menu: [Disabled, Color Bars, Solid Color, Grey Color Bars, PN9]}",
        "{name: camera_orientation, default: 2}",
        "{name: camera_sensor_rotation, max: 360}"};
}

// A sensor that sends colour images has an ISP, with controls of its own.
void add_isp_controls(std::vector<std::string>& controls, const dump::EntityInfo& sensor) {
    const dump::StreamInfo* stream = image_stream(sensor);
    const auto* bus = stream ? uapi::find_bus_format(stream->format.code) : nullptr;
    if (!bus || bus->family == uapi::BusFamily::bayer ||
        bus->components == uapi::BusComponents::luma_only)
        return;
    for (const char* name : {"brightness", "contrast", "saturation", "sharpness"})
        controls.push_back(fmt::format("{{name: {}, max: 255, default: 128}}", name));
    controls.insert(
        controls.end(),
        {"{name: hue, min: -180, max: 359, default: 0}", "{name: red_balance, max: 4095}",
         "{name: blue_balance, max: 4095}", "{name: power_line_frequency, default: 1}"});
}

// Raspberry Pi's drivers add the module's name, as in "imx708_wide".
std::string model_named(const std::string& entity) {
    const std::string chip = entity.substr(0, entity.find_first_of(" _"));
    return std::ranges::count(model_names(), chip) ? chip : "";
}

}  // namespace

void add_usual_controls(Keys& keys, const Graph& graph, size_t index) {
    if (graph.is_sensor(index)) {
        std::vector<std::string> controls = usual_sensor_controls(graph[index]);
        add_isp_controls(controls, graph[index]);
        keys.set_lines("controls", std::move(controls), by_default);
    } else if (graph[index].function == MEDIA_ENT_F_LENS) {
        keys.set_lines("controls", {"{name: focus_absolute, max: 1023}"}, by_default);
    }
}

std::vector<Keys> model_candidates(const Graph& graph, size_t index) {
    const dump::EntityInfo& entity = graph[index];
    const std::string model = graph.is_sensor(index) ? model_named(entity.name) : "";
    if (model.empty()) return {};

    Keys keys = identity_keys(graph, index);
    keys.set("model", model, from_profile);
    keys.set("lens", "none");
    if (const auto client = i2c_client_of(entity.name)) {
        keys.set("i2c_bus", std::to_string(client->first));
        keys.set("i2c_address", fmt::format("{:#x}", client->second));
    } else {
        keys.set("i2c_bus", std::to_string(entity.id % max_i2c_bus), by_default);
    }

    // Kernels differ in how a sensor sends its embedded data.
    std::vector<Keys> layouts(2, keys);
    if (!entity.routes.empty())
        layouts[1].set("embedded_stream", "true");
    else if (entity.pads.size() == 2 && !entity.pads[1].streams.empty())
        layouts[1].set("embedded_data",
                       fmt::format("{{bytes: {}}}", entity.pads[1].streams[0].format.size.width));
    else
        layouts[1].set("embedded_data", "none");

    std::vector<Keys> candidates;
    for (const char* flips : {"", "[horizontal, vertical]", "[horizontal]", "[vertical]"}) {
        for (const Keys& layout : layouts) {
            Keys& candidate = candidates.emplace_back(layout);
            if (*flips) candidate.set("initial_flips", flips, "they give the dump's Bayer order");
            add_initial_state(candidate, entity);
        }
    }
    return candidates;
}

}  // namespace subdevsim::clone
