#include "drivers/core/subdev/routing.hpp"

#include <algorithm>

#include "drivers/base/refusal.hpp"

namespace subdevsim {
namespace {

const char* conflict_between(const Route& a, const Route& b, u32 restrictions) {
    const bool same_sink_pad = a.sink.pad == b.sink.pad;
    const bool same_source_pad = a.source.pad == b.source.pad;
    if (restrictions & no_one_to_many && a.sink == b.sink) return "start at the same stream";
    if (restrictions & no_many_to_one && a.source == b.source) return "end at the same stream";
    if (restrictions & no_sink_stream_mix && same_sink_pad && !same_source_pad)
        return "send one sink pad's streams to different source pads";
    if (restrictions & no_source_stream_mix && same_source_pad && !same_sink_pad)
        return "mix streams of different sink pads";
    if (restrictions & no_sink_multiplexing && same_sink_pad) return "share a sink pad";
    if (restrictions & no_source_multiplexing && same_source_pad) return "share a source pad";
    return nullptr;
}

}  // namespace

std::string to_string(const Route& route) {
    return fmt::format("{}/{} -> {}/{}", route.sink.pad, route.sink.id, route.source.pad,
                       route.source.id);
}

void validate_route(const Entity& entity, const Route& route, std::span<const Route> earlier,
                    u32 restrictions) {
    const size_t pads = entity.pads().size();
    if (route.sink.id > uapi::max_stream_id || route.source.id > uapi::max_stream_id)
        refuse(EINVAL, "route {}: stream ids end at {}", to_string(route), uapi::max_stream_id);
    if (route.sink.pad >= pads || !entity.is_sink(route.sink.pad))
        refuse(EINVAL, "route {}: pad {} is not a sink", to_string(route), route.sink.pad);
    if (route.source.pad >= pads || entity.is_sink(route.source.pad))
        refuse(EINVAL, "route {}: pad {} is not a source", to_string(route), route.source.pad);
    for (const Route& other : earlier)
        if (const char* conflict = conflict_between(other, route, restrictions))
            refuse(EINVAL, "routes {} and {} {}, which this entity cannot do", to_string(other),
                   to_string(route), conflict);
}

void keep_immutable_routes(std::span<const Route> before, std::span<Route> routes) {
    for (const Route& fixed : before) {
        if (!fixed.immutable) continue;
        const auto kept = std::ranges::find(routes, Route{fixed.sink, fixed.source});
        if (kept == routes.end()) refuse(EINVAL, "route {} is immutable", to_string(fixed));
        kept->immutable = true;
    }
}

}  // namespace subdevsim
