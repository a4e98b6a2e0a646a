#include "drivers/core/subdev/subdev_printers.hpp"

#include "drivers/core/call/abi_values.hpp"
#include "drivers/core/subdev/state.hpp"
#include "uapi/bus_formats.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

std::string which_name(u32 which) {
    if (which == V4L2_SUBDEV_FORMAT_TRY) return "TRY";
    return which == V4L2_SUBDEV_FORMAT_ACTIVE ? "ACTIVE" : std::to_string(which);
}

template <class Argument>
void print_stream(FieldSink& out, const Argument& arg) {
    out.text("which", which_name(arg.which));
    out.number("pad", arg.pad);
    out.number("stream", arg.stream);
}

}  // namespace

void print_subdev_capability(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_subdev_capability>();
    out.number("version", arg.version);
    out.number("capabilities", arg.capabilities);
}

void print_client_cap(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::SubdevClientCap>();
    out.number("capabilities", arg.capabilities);
}

void print_subdev_format(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::SubdevFormat>();
    print_stream(out, arg);
    out.format("format", Format::from(arg.format));
}

void print_code_enum(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::SubdevCodeEnum>();
    print_stream(out, arg);
    out.number("index", arg.index);
    out.text("code", uapi::bus_code_name(arg.code));
}

void print_size_enum(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::SubdevSizeEnum>();
    print_stream(out, arg);
    out.number("index", arg.index);
    out.text("code", uapi::bus_code_name(arg.code));
    out.number("min_width", arg.min_width);
    out.number("max_width", arg.max_width);
    out.number("min_height", arg.min_height);
    out.number("max_height", arg.max_height);
}

void print_interval_enum(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::SubdevIntervalEnum>();
    print_stream(out, arg);
    out.number("index", arg.index);
    out.text("code", uapi::bus_code_name(arg.code));
    out.number("width", arg.width);
    out.number("height", arg.height);
    out.fraction("interval", from_v4l2(arg.interval));
}

void print_subdev_interval(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::SubdevInterval>();
    print_stream(out, arg);
    out.fraction("interval", from_v4l2(arg.interval));
}

void print_subdev_selection(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::SubdevSelection>();
    print_stream(out, arg);
    out.text("target", selection_target_name(arg.target));
    out.number("flags", arg.flags);
    out.rect("r", from_v4l2(arg.r));
}

void print_subdev_crop(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::SubdevCrop>();
    print_stream(out, arg);
    out.rect("rect", from_v4l2(arg.rect));
}

void print_routing(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<uapi::SubdevRouting>();
    out.text("which", which_name(arg.which));
    out.number("len_routes", arg.len_routes);
    out.number("num_routes", arg.num_routes);
    std::vector<Route> routes;
    for (const auto& route : argument.items<uapi::SubdevRoute>()) {
        if (routes.size() == arg.num_routes) break;
        routes.push_back({{route.sink_pad, route.sink_stream},
                          {route.source_pad, route.source_stream},
                          (route.flags & uapi::route_active) != 0});
    }
    out.routes("routes", routes);
}

}  // namespace subdevsim
