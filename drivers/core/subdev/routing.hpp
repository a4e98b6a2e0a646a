#pragma once

#include <span>

#include "drivers/core/media/entity.hpp"
#include "drivers/core/subdev/state.hpp"

namespace subdevsim {

// What a driver's hardware cannot route.
enum RoutingRestriction : u32 {
    no_one_to_many = 1U << 0,         // a sink stream goes to one place
    no_many_to_one = 1U << 1,         // a source stream comes from one place
    no_sink_stream_mix = 1U << 2,     // all streams of a sink pad go to one source pad
    no_source_stream_mix = 1U << 3,   // all streams of a source pad come from one sink pad
    no_sink_multiplexing = 1U << 4,   // one route per sink pad
    no_source_multiplexing = 1U << 5  // one route per source pad
};

std::string to_string(const Route& route);

// Refuses with EINVAL unless `route` fits the pads, and the restrictions given the earlier routes.
// Inactive routes count, as they do in the kernel.
void validate_route(const Entity& entity, const Route& route, std::span<const Route> earlier,
                    u32 restrictions);

// Marks the routes that were immutable, and refuses with EINVAL if one is gone or inactive.
void keep_immutable_routes(std::span<const Route> before, std::span<Route> routes);

}  // namespace subdevsim
