#include "tools/snapshot/real_subdev.hpp"

#include <set>

#include "drivers/core/call/abi_values.hpp"

namespace subdevsim::snapshot {

RealSubdev::RealSubdev(std::filesystem::path path) : RealNode(std::move(path)) {
    uapi::SubdevClientCap client{uapi::client_cap_streams};
    has_streams_api_ =
        ask(uapi::subdev_s_client_cap, client) && client.capabilities & uapi::client_cap_streams;
    if (has_streams_api_) read_routes();
}

void RealSubdev::read_routes() {
    std::vector<uapi::SubdevRoute> table(uapi::max_routes);
    uapi::SubdevRouting arg{active, uapi::max_routes, reinterpret_cast<u64>(table.data()), 0, {}};
    if (!ask(uapi::subdev_g_routing, arg)) return;
    arg.num_routes = std::min(arg.num_routes, uapi::max_routes);
    std::vector<Route>& routes = routes_.emplace();
    routes.reserve(arg.num_routes);
    for (const uapi::SubdevRoute& route : std::span(table).first(arg.num_routes))
        routes.push_back({{route.sink_pad, route.sink_stream},
                          {route.source_pad, route.source_stream},
                          (route.flags & uapi::route_active) != 0,
                          (route.flags & V4L2_SUBDEV_ROUTE_FL_IMMUTABLE) != 0});

    // A new file has the default routes, and its trials are to be about the present ones.
    arg.which = tried;
    ask(uapi::subdev_s_routing, arg);
}

bool RealSubdev::is_read_only() const {
    v4l2_subdev_capability arg{};
    return ask(VIDIOC_SUBDEV_QUERYCAP, arg) && arg.capabilities & V4L2_SUBDEV_CAP_RO_SUBDEV;
}

std::vector<Stream> RealSubdev::streams(u32 pad) const {
    std::set<Stream> candidates;
    if (!routes_) candidates.insert({pad});
    for (const Route& route : routes_.value_or(std::vector<Route>{}))
        candidates.insert({route.sink, route.source});
    std::vector<Stream> found;
    for (const Stream at : candidates)
        if (at.pad == pad && format(at)) found.push_back(at);
    return found;
}

std::optional<Format> RealSubdev::format(Stream at, u32 which) const {
    uapi::SubdevFormat arg{which, at.pad, {}, at.id, {}};
    return ask(VIDIOC_SUBDEV_G_FMT, arg) ? std::optional(Format::from(arg.format)) : std::nullopt;
}

std::optional<Rect> RealSubdev::selection(Stream at, u32 target) const {
    uapi::SubdevSelection arg{active, at.pad, target, 0, {}, at.id, {}};
    return ask(VIDIOC_SUBDEV_G_SELECTION, arg) ? std::optional(from_v4l2(arg.r)) : std::nullopt;
}

std::optional<Fraction> RealSubdev::interval(Stream at) const {
    uapi::SubdevInterval arg{at.pad, {}, at.id, active, {}};
    if (!ask(VIDIOC_SUBDEV_G_FRAME_INTERVAL, arg)) return std::nullopt;
    return from_v4l2(arg.interval);
}

std::vector<uapi::SubdevCodeEnum> RealSubdev::code_entries(Stream at, u32 which) const {
    return enumerate(VIDIOC_SUBDEV_ENUM_MBUS_CODE,
                     uapi::SubdevCodeEnum{at.pad, 0, 0, which, 0, at.id, {}});
}

std::vector<u32> RealSubdev::codes(Stream at, u32 which) const {
    std::vector<u32> found;
    for (const uapi::SubdevCodeEnum& entry : code_entries(at, which))
        if (entry.code != 0 && entry.code <= 0xffff && !std::ranges::count(found, entry.code))
            found.push_back(entry.code);
    return found;
}

std::vector<SizeRange> RealSubdev::sizes(Stream at, u32 code) const {
    const uapi::SubdevSizeEnum question{0, at.pad, code, 0, 0, 0, 0, active, at.id, {}};
    std::vector<SizeRange> found;
    for (const auto& entry : enumerate(VIDIOC_SUBDEV_ENUM_FRAME_SIZE, question))
        if (entry.min_width <= entry.max_width && entry.min_height <= entry.max_height)
            found.push_back(
                {{entry.min_width, entry.min_height}, {entry.max_width, entry.max_height}});
    return found;
}

std::vector<Fraction> RealSubdev::intervals(Stream at, u32 code, Size size) const {
    const uapi::SubdevIntervalEnum question{0,  at.pad, code,  size.width, size.height,
                                            {}, active, at.id, {}};
    std::vector<Fraction> found;
    for (const auto& entry : enumerate(VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, question))
        if (from_v4l2(entry.interval).valid()) found.push_back(from_v4l2(entry.interval));
    return found;
}

std::optional<Format> RealSubdev::try_format(Stream at, const Format& wanted) const {
    uapi::SubdevFormat arg{tried, at.pad, wanted.to_v4l2(), at.id, {}};
    return ask(VIDIOC_SUBDEV_S_FMT, arg) ? std::optional(Format::from(arg.format)) : std::nullopt;
}

}  // namespace subdevsim::snapshot
