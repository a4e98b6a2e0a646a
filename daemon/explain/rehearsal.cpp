#include "daemon/explain/rehearsal.hpp"

#include "daemon/explain/device_copy.hpp"
#include "drivers/base/refusal.hpp"
#include "drivers/base/text.hpp"
#include "drivers/core/subdev/routing.hpp"

namespace subdevsim {
namespace {

// media-ctl passes a format on only to an entity that ENUM_ENTITIES calls a plain sub-device.
bool gets_formats_passed_on(const Entity& entity) {
    const u32 function = entity.function();
    const bool has_own_type = function == MEDIA_ENT_F_UNKNOWN ||
                              (function >= MEDIA_ENT_F_OLD_BASE && function <= MEDIA_ENT_F_TUNER);
    return entity.kind() == NodeKind::subdev &&
           (!has_own_type || function == MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN);
}

Link& same_link(const Link& link, const Entity& source) {
    const auto& links = link.source->entity->outgoing_links();
    return *source.outgoing_links()[static_cast<size_t>(std::ranges::find(links, &link) -
                                                        links.begin())];
}

}  // namespace

const Problem* Verdict::graph_problem() const {
    const auto found = std::ranges::find_if(problems, [](const Problem& problem) {
        return problem.kind != Problem::Kind::bus_mismatch &&
               problem.kind != Problem::Kind::memory_mismatch;
    });
    return found == problems.end() ? nullptr : &*found;
}

Rehearsal::Rehearsal(const Board& board, Device& device, Effort& effort)
    : device_(device), copy_(copy_device(board, device)), effort_(effort) {}

Entity& Rehearsal::find(const Device& device, const Entity& entity) {
    return **std::ranges::lower_bound(device.entities(), entity.id(), {}, &Entity::id);
}

bool Rehearsal::run(const Command& command) {
    const size_t before = undo_.size();
    effort_.spent += entity_of(command).pads().size();
    try {
        std::visit([this](const auto& kind) { this->carry_out(kind); }, command);
    } catch (const Refusal&) {
        undo_to(before);
        return false;
    }
    history_.push_back(command);
    undo_lengths_.push_back(before);
    return true;
}

bool Rehearsal::run_all(const Commands& commands) {
    return std::ranges::all_of(commands, [&](const Command& command) { return run(command); });
}

Commands Rehearsal::history_since(size_t length) const {
    return {history_.begin() + static_cast<std::ptrdiff_t>(length), history_.end()};
}

void Rehearsal::rewind(size_t length) {
    for (; history_.size() > length; history_.pop_back(), undo_lengths_.pop_back())
        undo_to(undo_lengths_.back());
}

void Rehearsal::undo_to(size_t length) {
    for (; undo_.size() > length; undo_.pop_back()) undo_.back()();
}

Verdict Rehearsal::verdict(const VideoNode& capture) {
    VideoNode& node = twin(capture);
    Verdict found{Pipeline::trace(node), {}};
    found.problems = find_problems(node, found.pipeline);
    effort_.spent += 1 + found.pipeline.pads.size() + found.pipeline.streams.size();
    return found;
}

void Rehearsal::obstruct(const std::string& reason) {
    obstacle = reason;
    throw Refusal(EBUSY, reason);
}

void Rehearsal::carry_out(const SetLink& command) {
    const Entity& source = *command.link->source->entity;
    Link& link = same_link(*command.link, twin(source));
    if (link.enabled() == command.enabled) return;
    if (!(link.flags & MEDIA_LNK_FL_DYNAMIC) &&
        same_link(*command.link, original(source)).is_streaming())
        obstruct(fmt::format("link {} cannot change while its pipeline streams", to_string(link)));
    const u32 before = link.flags;
    // A mux changes its formats when it gets an input.
    if (auto* sink = dynamic_cast<Subdev*>(link.sink->entity))
        undo_.emplace_back([sink, state = sink->active()] { sink->set_active(state); });
    copy_->set_link_flags(link, before ^ MEDIA_LNK_FL_ENABLED);
    undo_.emplace_back([&link, before] { link.flags = before; });
}

void Rehearsal::carry_out(const SetRoutes& command) {
    Subdev& subdev = twin(*command.subdev);
    if (!device_.info().streams_api) obstruct("routes cannot be set without the streams API");
    std::vector<Route> routes;
    routes.reserve(command.routes.size());
    for (const Route& route : command.routes) {
        validate_route(subdev, route, routes, subdev.features().routing_restrictions);
        routes.push_back({route.sink, route.source, route.active});
    }
    if (routes.empty()) refuse(EINVAL, "media-ctl takes no empty table");
    keep_immutable_routes(subdev.active().routes, routes);
    change(subdev, std::nullopt, [&](State& next) {
        next.routes = routes;
        subdev.apply_routes(next);
    });
}

void Rehearsal::carry_out(const SetPadFormat& command) {
    Subdev& subdev = twin(*command.subdev);
    const Stream at = command.at;
    Format format = command.format;
    if (!command.uses_media_ctl() && subdev.active().streams.contains(at)) {
        // v4l2-ctl edits the present format, where media-ctl starts from zeros.
        const Format present = subdev.format(subdev.active(), at);
        format.color = present.color;
        if (format.field == V4L2_FIELD_ANY) format.field = present.field;
    }
    set_format(subdev, at, format);
    if (!command.uses_media_ctl() || subdev.is_sink(at.pad)) return;

    const Format given = subdev.format(subdev.active(), at);
    for (const Link* link : subdev.pads()[at.pad].links) {
        if (!link->enabled() || !gets_formats_passed_on(*link->sink->entity)) continue;
        try {
            set_format(dynamic_cast<Subdev&>(*link->sink->entity), {link->sink->index, at.id},
                       given);
        } catch (const Refusal&) {
            continue;  // as media-ctl does
        }
    }
}

void Rehearsal::carry_out(const SetSelection& command) {
    Subdev& subdev = twin(*command.subdev);
    change(subdev, command.at, [&](State& next) {
        const bool is_settable = subdev.features().selections &&
                                 subdev.features().settable_selections &&
                                 subdev.selection(next, command.at, command.target);
        // media-ctl takes -1 to mean that no rectangle was given.
        if (!is_settable || command.rect.left < 0 || command.rect.top < 0)
            refuse(EINVAL, "the rectangle cannot be set");
        subdev.set_selection(next, command.at,
                             {command.target, command.rect, Rounding::nearest, false});
    });
}

void Rehearsal::carry_out(const SetNodeFormat& command) {
    VideoNode& node = twin(*command.node);
    if (!node.node()) obstruct(quote(node.name()) + " has no device node");
    if (original(node).is_started()) obstruct(quote(node.name()) + " is streaming");
    if (!node.find_format(command.fourcc)) refuse(EINVAL, "v4l2-ctl takes only listed formats");
    original(node).check_set_format();

    const VideoFormat& old = node.format();
    FormatRequest request{command.fourcc, command.size, command.field.value_or(old.field),
                          command.colorspace ? Colorimetry{*command.colorspace} : old.color};
    if (node.is_metadata()) {
        const auto linked = node.linked_format();
        request = {command.fourcc, linked ? linked->size : old.size};
    }
    const VideoFormat format = node.try_format(request);
    undo_.emplace_back([&node, before = node.state()] { node.set_state(before); });
    node.set_format(format);
}

void Rehearsal::set_format(Subdev& subdev, Stream at, const Format& format) {
    change(subdev, at, [&](State& next) {
        if (!subdev.features().formats) refuse(ENOTTY, "it has no formats");
        subdev.set_format(next, at, format);
    });
}

void Rehearsal::change(Subdev& subdev, std::optional<Stream> at,
                       const std::function<void(State&)>& edit) {
    if (!subdev.node()) obstruct(quote(subdev.name()) + " has no device node");
    if (device_.info().read_only) obstruct("the board's sub-devices are read-only");
    if (subdev.features().busy_while_streaming && original(subdev).is_streaming(at))
        obstruct(quote(subdev.name()) + " is streaming");
    State next = subdev.active();
    if (at && at->id != 0 && !device_.info().streams_api)
        obstruct("streams cannot be set without the streams API");
    if (at && !(next.streams.contains(*at) &&
                (next[*at].has_format || subdev.features().sets_missing_formats)))
        refuse(EINVAL, "there is no such stream");
    edit(next);
    undo_.emplace_back([&subdev, before = subdev.active()] { subdev.set_active(before); });
    subdev.set_active(std::move(next));
}

}  // namespace subdevsim
