#include "daemon/board/initial_state.hpp"

#include "drivers/base/refusal.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim {
namespace {

void set_flips(const Setting& list, Entity& entity) {
    static constexpr Named<u32> flips[] = {{"horizontal", V4L2_CID_HFLIP},
                                           {"vertical", V4L2_CID_VFLIP}};
    for (const Setting& item : list.items()) {
        Control* control = entity.controls().find(item.choice(flips, "flip").value);
        if (!control || control->spec().type != V4L2_CTRL_TYPE_BOOLEAN || !control->is_int())
            item.fail("this entity has no such flip");
        control->set(1);
    }
}

void set_routes(const Setting& list, const Subdev& subdev, State& state) {
    if (!subdev.features().routing) list.fail("this entity has no routes");
    auto routes = read_routes(list, subdev, subdev.features().routing_restrictions);
    for (Route& route : routes) route.immutable = false;
    keep_immutable_routes(state.routes, routes);
    if (routes == state.routes) return;
    state.routes = std::move(routes);
    subdev.apply_routes(state);
}

// In media-ctl's order: a sink's format comes before its rectangles, and a source's after them.
void set_stream(Setting& item, const Subdev& subdev, State& state, Stream at) {
    const Setting* text = item.take_optional("format");
    const Format format = text ? read_format(*text, Values::any) : subdev.format(state, at);
    const auto set_format = [&] {
        const Format now = subdev.format(state, at);
        if (now.code != format.code || now.size != format.size)
            subdev.set_format(state, at, format);
    };
    if (subdev.is_sink(at.pad)) set_format();
    for (const auto& [key, target] :
         {std::pair{"crop", V4L2_SEL_TGT_CROP}, {"compose", V4L2_SEL_TGT_COMPOSE}}) {
        const Setting* wanted = item.take_optional(key);
        if (!wanted || !subdev.features().selections || !subdev.features().settable_selections)
            continue;
        const auto request = SelectionRequest::from(static_cast<u32>(target),
                                                    to_v4l2(read_rect(*wanted, Values::any)), 0);
        const auto now = subdev.selection(state, at, request.target);
        if (now && now != request.rect) subdev.set_selection(state, at, request);
    }
    if (!subdev.is_sink(at.pad)) set_format();
    // Drivers of other kernels keep other values here, which change nothing else.
    if (format.field < field_words.values.size()) state.format(at).field = format.field;
    state.format(at).color = format.color.sanitized();

    if (const Setting* wanted = item.take_optional("interval")) {
        const Fraction interval = read_fraction(*wanted, Values::any);
        const auto choices = subdev.intervals_of_size(at, state.format(at).size);
        if (!choices.empty()) state[at].interval = nearest_interval(choices, interval);
    }
}

void set_up_subdev(Setting& setting, Subdev& subdev) {
    State state = subdev.active();
    if (const Setting* routes = setting.take_optional("initial_routes"))
        set_routes(*routes, subdev, state);
    for (const bool sinks : {true, false}) {
        for (Setting& item : setting.take_items("initial_pads")) {
            const Stream at{item.take("pad").number(), item.take_number("stream", 0)};
            if (!subdev.features().formats || !state.streams.contains(at) || !state[at].has_format)
                item.fail("{} has no format on pad {}, stream {}", quote(subdev.name()), at.pad,
                          at.id);
            if (subdev.is_sink(at.pad) == sinks) set_stream(item, subdev, state, at);
        }
    }
    subdev.set_active(std::move(state));
}

void set_up_node(const Setting& format, VideoNode& node) {
    const auto halves = split(format.text(), '/');
    if (halves.size() != 2)
        format.fail("expected a format like RGB3/640x480, not {}", quote(format.text()));
    for (const PixelFormat* pixel : node.formats(0))
        if (uapi::fourcc_name(pixel->fourcc) == trim(halves[0]))
            return node.set_format(
                node.try_format({pixel->fourcc, parse_size(format, halves[1]), V4L2_FIELD_NONE}));
    format.fail("{} is not among the node's formats", quote(halves[0]));
}

}  // namespace

void apply_initial_keys(Setting& setting, Entity& entity) {
    try {
        if (const Setting* flips = setting.take_optional("initial_flips"))
            set_flips(*flips, entity);
        if (auto* node = dynamic_cast<VideoNode*>(&entity)) {
            if (const Setting* format = setting.take_optional("initial_format"))
                set_up_node(*format, *node);
        } else if (setting.find("initial_routes") || setting.find("initial_pads")) {
            set_up_subdev(setting, dynamic_cast<Subdev&>(entity));
        }
    } catch (const Refusal& refusal) {
        setting.fail("{}", refusal.what());
    }
}

void take_initial_keys(Setting& entity) {
    for (const char* key : {"initial_flips", "initial_format", "initial_routes"})
        entity.take_optional(key);
    for (Setting& item : entity.take_items("initial_pads"))
        for (const char* key : {"pad", "stream", "format", "crop", "compose", "interval"})
            item.take_optional(key);
}

}  // namespace subdevsim
