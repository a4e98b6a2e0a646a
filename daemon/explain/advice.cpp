// Each mend is carried out on a copy of the device, and the core's validation says what is left.
#include "daemon/explain/advice.hpp"

#include <set>

#include "daemon/explain/commands.hpp"
#include "daemon/explain/device_copy.hpp"
#include "drivers/core/video/validation.hpp"

namespace subdevsim {
namespace {

// Whether links that are enabled, or could be, lead here from a sensor.
bool can_have_sensor(Entity& entity, std::set<const Entity*>& seen) {
    if (!seen.insert(&entity).second) return false;
    if (entity.kind() == NodeKind::subdev && entity.origin()) return true;
    for (const Pad& pad : entity.pads())
        for (const Link* link : pad.links)
            if (link->sink == &pad &&
                (link->enabled() || !(link->flags & MEDIA_LNK_FL_IMMUTABLE)) &&
                can_have_sensor(*link->source->entity, seen))
                return true;
    return false;
}

std::string connect_pad(const Pad& pad) {
    std::set<const Entity*> seen;
    Link* chosen = nullptr;
    for (Link* link : pad.links) {
        if (link->flags & MEDIA_LNK_FL_IMMUTABLE) continue;
        const bool has_sensor = can_have_sensor(*link->source->entity, seen);
        if (has_sensor || !chosen) chosen = link;
        if (has_sensor) break;
    }
    if (!chosen) return {};
    chosen->flags |= MEDIA_LNK_FL_ENABLED;
    return command::enable_link(*chosen);
}

std::string connect_first_open_sink(const Pipeline& pipeline) {
    for (const Pad* pad : pipeline.pads)
        if (pad->is_sink() && !active_input(*pad)) return connect_pad(*pad);
    return {};
}

std::string drop_routes_from(const Pad& sink, u32 stream) {
    auto& subdev = dynamic_cast<Subdev&>(*sink.entity);
    State next = subdev.active();
    std::erase_if(next.routes,
                  [&](const Route& route) { return route.sink == Stream{sink.index, stream}; });
    const std::vector<Route> routes = next.routes;
    if (routes.empty()) return {};
    subdev.apply_routes(next);
    subdev.set_active(std::move(next));
    return command::set_routes(subdev, routes);
}

// Gives one end of a link the format of the other, if its driver takes that.
std::string copy_format(const Pad& from, const Pad& to, u32 stream) {
    const auto& model = dynamic_cast<const Subdev&>(*from.entity);
    auto& subdev = dynamic_cast<Subdev&>(*to.entity);
    const Format format = model.format(model.active(), {from.index, stream});
    const Stream at{to.index, stream};
    State next = subdev.active();
    subdev.set_format(next, at, format);
    if (!formats_match(format, subdev.format(next, at))) return {};
    subdev.set_active(std::move(next));
    return command::set_format(subdev, at, format);
}

std::string fit_node_to_pad(const Link& link, u32 stream) {
    const bool from_memory = link.source->entity->kind() == NodeKind::video;
    auto& node = dynamic_cast<VideoNode&>(*(from_memory ? link.source : link.sink)->entity);
    const Pad& pad = from_memory ? *link.sink : *link.source;
    const auto& subdev = dynamic_cast<const Subdev&>(*pad.entity);
    const Format bus = subdev.format(subdev.active(), {pad.index, stream});

    const VideoState before = node.state();
    auto candidates = node.formats(bus.code);
    std::ranges::stable_partition(
        candidates, [&](const PixelFormat* pixel) { return pixel == before.format.pixel; });
    for (const PixelFormat* pixel : candidates) {
        for (const bool sets_color : {false, true}) {
            const Colorimetry color =
                sets_color ? Colorimetry{bus.color.colorspace} : before.format.color;
            node.set_format(node.try_format({pixel->fourcc, bus.size, V4L2_FIELD_NONE, color}));
            if (node.accepts(bus))
                return command::set_format(node, sets_color,
                                           node.format().field != before.format.field);
        }
    }
    node.set_state(before);
    return {};
}

// Returns the command that does the same to the real device.
std::string mend(const Problem& problem, const Pipeline& pipeline) {
    switch (problem.kind) {
    case Problem::Kind::unconnected_pad:
        return connect_pad(*problem.pad);
    case Problem::Kind::no_origin:
        return connect_first_open_sink(pipeline);
    case Problem::Kind::missing_stream:
        return drop_routes_from(*problem.pad, problem.stream);
    case Problem::Kind::bus_mismatch: {
        const Link& link = *problem.link;
        const std::string command = copy_format(*link.source, *link.sink, problem.stream);
        return command.empty() ? copy_format(*link.sink, *link.source, problem.stream) : command;
    }
    case Problem::Kind::memory_mismatch:
        return fit_node_to_pad(*problem.link, problem.stream);
    case Problem::Kind::refused:
    case Problem::Kind::other:
        break;
    }
    return {};
}

}  // namespace

std::vector<Advice> advise(const Board& board, VideoNode& capture) {
    // The copy has no streams or open files, so it would not show why a driver refuses.
    const auto present = find_problems(capture, Pipeline::trace(capture));
    if (!present.empty() && present.front().kind == Problem::Kind::refused)
        return {{present.front().cause, ""}};

    const auto copy = copy_device(board, capture.device());
    auto& twin =
        dynamic_cast<VideoNode&>(**std::ranges::find(copy->entities(), capture.id(), &Entity::id));

    std::vector<Advice> steps;
    // Each place is mended once, so that two mends cannot undo each other for ever.
    std::set<std::tuple<const Link*, u32, std::string>> handled;
    const auto is_new = [&](const Problem& problem) {
        return handled.emplace(problem.link, problem.stream, problem.link ? "" : problem.cause)
            .second;
    };
    for (;;) {
        const Pipeline pipeline = Pipeline::trace(twin);
        const auto problems = find_problems(twin, pipeline);
        const auto next = std::ranges::find_if(problems, is_new);
        if (next == problems.end()) return steps;
        steps.push_back({next->cause, mend(*next, pipeline)});
    }
}

}  // namespace subdevsim
