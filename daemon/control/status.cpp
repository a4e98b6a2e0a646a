#include "daemon/control/json_values.hpp"
#include "daemon/control/reports.hpp"
#include "drivers/bridges/signal_text.hpp"
#include "drivers/contexts/contexts.hpp"
#include "drivers/core/call/open_file.hpp"
#include "drivers/core/video/streamer.hpp"
#include "drivers/scene/scene.hpp"
#include "drivers/settings/vocabulary.hpp"

namespace subdevsim {
namespace {

Json streams_of_pad(const Subdev& subdev, u32 pad) {
    Json streams = Json::array();
    const State& state = subdev.active();
    for (auto entry = state.streams.lower_bound({pad});
         entry != state.streams.end() && entry->first.pad == pad; ++entry) {
        const auto& [at, stream] = *entry;
        Json& item =
            streams.emplace_back(Json{{"stream", at.id}, {"streaming", subdev.is_streaming(at)}});
        item["format"] = stream.has_format ? as_json(subdev.format(state, at)) : Json();
        if (const auto crop = subdev.selection(state, at, V4L2_SEL_TGT_CROP))
            item["crop"] = as_json(*crop);
        if (const auto compose = subdev.selection(state, at, V4L2_SEL_TGT_COMPOSE))
            item["compose"] = as_json(*compose);
        if (!subdev.intervals(at).empty()) item["interval"] = as_json(stream.interval);
        if (const auto descriptor = frame_descriptor(subdev, at))
            item.update({{"virtual_channel", descriptor->virtual_channel},
                         {"data_type", descriptor->data_type}});
    }
    return streams;
}

Json control_value(const Control& control) {
    const Bytes& bytes = control.bytes();
    Json values = Json::array();
    for (u32 i = 0; i < control.elements(); ++i) {
        const auto element =
            std::span(bytes).subspan(i * control.element_size(), control.element_size());
        if (control.spec().type == V4L2_CTRL_TYPE_STRING) {
            values.push_back(std::string(element.begin(), std::ranges::find(element, 0)));
        } else if (control.spec().type == V4L2_CTRL_TYPE_AREA) {
            v4l2_area area{};
            std::memcpy(&area, element.data(), sizeof area);
            values.push_back({{"width", area.width}, {"height", area.height}});
        } else {
            values.push_back(control.value(i));
        }
    }
    return control.spec().dims.empty() ? values[0] : values;
}

Json scene_status(const Scene& scene) {
    const Scene::Subject& subject = scene.subject();
    return {{"pattern", subject.pattern ? Json(subject.pattern->name) : Json()},
            {"file", subject.pattern ? Json() : Json(subject.file)},
            {"stamp", scene.has_stamp()},
            {"light", scene.light_percent()},
            {"temperature", scene.kelvin()}};
}

Json entity_status(Entity& entity) {
    const auto* subdev = dynamic_cast<const Subdev*>(&entity);
    const auto* function = std::ranges::find(function_names, entity.function(), &Named<u32>::value);
    Json status = {{"id", entity.id()},
                   {"name", entity.name()},
                   {"function", function == std::end(function_names) ? "unknown" : function->name},
                   {"node", entity.node() ? Json(entity.node()->path()) : Json()},
                   {"pads", Json::array()},
                   {"controls", Json::array()}};
    for (const Pad& pad : entity.pads())
        status["pads"].push_back(
            {{"index", pad.index},
             {"flags", flags_as_json(pad.flags, pad_flag_names)},
             {"streams", subdev ? streams_of_pad(*subdev, pad.index) : Json::array()}});
    for (const auto& [id, control] : entity.controls().all())
        if (!control->has_flag(V4L2_CTRL_FLAG_WRITE_ONLY))
            status["controls"].push_back(
                {{"id", id}, {"name", control->spec().name}, {"value", control_value(*control)}});
    if (const Scene* scene = scene_of(entity)) status["scene"] = scene_status(*scene);
    if (const auto* receiver = dynamic_cast<const SignalReceiver*>(&entity))
        if (const InputSignal* signal = receiver->input_signal())
            status["scene"]["signal"] = to_text(*signal);
    if (subdev && subdev->features().routing) {
        status["routes"] = Json::array();
        for (const Route& route : subdev->active().routes)
            status["routes"].push_back(as_json(route));
    }
    if (const auto* video = dynamic_cast<const VideoNode*>(&entity))
        status.update({{"format", as_json(video->format())},
                       {"buffers", video->queue().count()},
                       {"streaming", video->queue().streaming()}});
    return status;
}

Json pad_reference(const Pad& pad) {
    return {{"entity", pad.entity->name()}, {"pad", pad.index}};
}

Json board_status(Device& device) {
    const DeviceInfo& info = device.info();
    Json status = {{"name", info.board},        {"plugged", device.is_plugged()},
                   {"driver", info.driver},     {"model", info.model},
                   {"bus_info", info.bus_info}, {"contexts", Contexts::of(device).all().size()}};
    for (const char* list : {"nodes", "entities", "links", "streams", "open_files"})
        status[list] = Json::array();
    for (const auto& [id, file] : device.open_files())
        status["open_files"].push_back(
            {{"file", id}, {"pid", file->opener()}, {"node", file->node().path()}});
    if (!device.is_plugged()) return status;

    for (const Node& node : device.nodes())
        status["nodes"].push_back({{"path", node.path()},
                                   {"major", node_major(node.kind)},
                                   {"minor", node.minor},
                                   {"entity", node.entity ? Json(node.entity->name()) : Json()}});
    for (const auto& entity : device.entities())
        status["entities"].push_back(entity_status(*entity));
    for (const Link& link : device.links())
        status["links"].push_back({{"source", pad_reference(*link.source)},
                                   {"sink", pad_reference(*link.sink)},
                                   {"flags", flags_as_json(link.flags, link_flag_names)}});
    for (const RunningCapture& capture : device.streamer().captures()) {
        Json origins = Json::array();
        for (const Entity* origin : capture.pipeline.origins) origins.push_back(origin->name());
        status["streams"].push_back({{"capture", capture.node->name()},
                                     {"origins", origins},
                                     {"frames", capture.next_sequence}});
    }
    return status;
}

}  // namespace

std::string status_as_json(const Machine& machine) {
    Json boards = Json::array();
    for (const Machine::Slot& slot : machine.slots()) boards.push_back(board_status(*slot.device));
    return json_text({{"boards", std::move(boards)}}, 2) + '\n';
}

}  // namespace subdevsim
