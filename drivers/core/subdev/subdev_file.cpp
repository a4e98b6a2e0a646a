#include "drivers/core/subdev/subdev_file.hpp"

#include <poll.h>

#include <cmath>

#include "drivers/base/text.hpp"
#include "drivers/core/call/abi_values.hpp"
#include "drivers/core/call/ioctl.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

template <class T>
T entry_at(const std::vector<T>& entries, u32 index) {
    if (index >= entries.size())
        refuse(EINVAL, "index {} is past the end of the {} entries", index, entries.size());
    return entries[index];
}

uapi::SubdevSelection as_selection(const uapi::SubdevCrop& crop) {
    return {crop.which, crop.pad, V4L2_SEL_TGT_CROP, 0, crop.rect, crop.stream, {}};
}

uapi::SubdevCrop as_crop(const uapi::SubdevSelection& selection) {
    return {selection.which, selection.pad, selection.r, selection.stream, {}};
}

}  // namespace

u32 SubdevFile::poll_mask(u32 /*events*/) const {
    if (!subdev_->has_events()) return POLLERR;
    return has_event_pending() ? POLLPRI : 0;
}

const State& SubdevFile::state(u32 which) const {
    if (which == V4L2_SUBDEV_FORMAT_TRY) return try_state_;
    if (which == V4L2_SUBDEV_FORMAT_ACTIVE) return subdev_->active();
    refuse(EINVAL, "which is {}, neither TRY nor ACTIVE", which);
}

template <class Argument>
Stream SubdevFile::locate(Argument& arg, bool needs_format) const {
    if (!(client_caps_ & uapi::client_cap_streams)) arg.stream = 0;
    clear(arg.reserved);
    const Stream at{arg.pad, arg.stream};
    const auto& streams = state(arg.which).streams;
    const auto found = streams.find(at);
    if (found != streams.end() && (found->second.has_format || !needs_format)) return at;
    if (at.pad >= subdev_->pads().size())
        refuse(EINVAL, "{} has no pad {}", quote(subdev_->name()), at.pad);
    refuse(EINVAL, "{} carries no stream {}", to_string(subdev_->pads()[at.pad]), at.id);
}

// The row's ENOTTY comes first. The kernel has it the other way, but v4l2-compliance fails that.
void SubdevFile::check_writable(u32 which) const {
    if (which != V4L2_SUBDEV_FORMAT_TRY && device().info().read_only)
        refuse(EPERM, "the node is read-only; only TRY state can change");
}

void SubdevFile::change(u32 which, std::optional<Stream> at,
                        const std::function<void(State&)>& edit) {
    State next = state(which);
    if (which == V4L2_SUBDEV_FORMAT_ACTIVE && subdev_->features().busy_while_streaming &&
        subdev_->is_streaming(at))
        refuse(EBUSY, "{} is streaming", quote(subdev_->name()));
    edit(next);
    if (which == V4L2_SUBDEV_FORMAT_TRY)
        try_state_ = std::move(next);
    else
        subdev_->set_active(std::move(next));
}

void SubdevFile::query_capabilities(v4l2_subdev_capability& capability) const {
    capability.version = uapi::kernel_version;
    if (device().info().read_only) capability.capabilities |= V4L2_SUBDEV_CAP_RO_SUBDEV;
    if (subdev_->features().routing) capability.capabilities |= uapi::subdev_cap_streams;
}

void SubdevFile::get_client_caps(uapi::SubdevClientCap& arg) const {
    arg.capabilities = client_caps_;
}

void SubdevFile::set_client_caps(uapi::SubdevClientCap& arg) {
    const u64 streams = device().info().streams_api ? uapi::client_cap_streams : 0;
    arg.capabilities &= streams | uapi::client_cap_interval_uses_which;
    client_caps_ = arg.capabilities;
}

void SubdevFile::get_format(uapi::SubdevFormat& arg) const {
    const Stream at = locate(arg);
    arg.format = subdev_->format(state(arg.which), at).to_v4l2();
}

void SubdevFile::set_format(uapi::SubdevFormat& arg) {
    check_writable(arg.which);
    const Stream at = locate(arg, !subdev_->features().sets_missing_formats);
    const Format wanted = Format::from(arg.format);
    bool converts = (arg.format.flags & V4L2_MBUS_FRAMEFMT_SET_CSC) != 0;
    change(arg.which, at, [&](State& next) {
        subdev_->set_format(next, at, wanted);
        converts = converts && subdev_->set_colorimetry(next, at, wanted.color);
    });
    get_format(arg);
    if (converts) arg.format.flags = V4L2_MBUS_FRAMEFMT_SET_CSC;
}

void SubdevFile::enum_code(uapi::SubdevCodeEnum& arg) const {
    const Stream at = locate(arg);
    arg.code = entry_at(subdev_->codes(state(arg.which), at), arg.index);
    arg.flags = subdev_->code_flags(at, arg.code);
}

std::vector<SizeRange> SubdevFile::sizes_of(u32 which, Stream at, u32 code) const {
    const auto codes = subdev_->codes(state(which), at);
    if (std::ranges::find(codes, code) == codes.end())
        refuse(EINVAL, "pad {} does not offer {}", at.pad, uapi::bus_code_name(code));
    return subdev_->sizes(state(which), at, code);
}

void SubdevFile::enum_size(uapi::SubdevSizeEnum& arg) const {
    const Stream at = locate(arg);
    const SizeRange range = entry_at(sizes_of(arg.which, at, arg.code), arg.index);
    arg.min_width = range.min.width;
    arg.min_height = range.min.height;
    arg.max_width = range.max.width;
    arg.max_height = range.max.height;
}

void SubdevFile::enum_interval(uapi::SubdevIntervalEnum& arg) const {
    const Stream at = locate(arg);
    const Size size{arg.width, arg.height};
    if (std::ranges::none_of(sizes_of(arg.which, at, arg.code),
                             [&](const SizeRange& range) { return range.contains(size); }))
        refuse(EINVAL, "pad {} does not offer {}", at.pad, to_string(size));
    arg.interval = to_v4l2(entry_at(subdev_->intervals_of_size(at, size), arg.index));
}

void SubdevFile::get_interval(uapi::SubdevInterval& arg) const {
    if (!(client_caps_ & uapi::client_cap_interval_uses_which))
        arg.which = V4L2_SUBDEV_FORMAT_ACTIVE;
    const Stream at = locate(arg);
    if (subdev_->intervals(at).empty()) refuse(EINVAL, "pad {} has no frame interval", at.pad);
    arg.interval = to_v4l2(state(arg.which)[at].interval);
}

void SubdevFile::set_interval(uapi::SubdevInterval& arg) {
    const bool uses_which = (client_caps_ & uapi::client_cap_interval_uses_which) != 0;
    check_writable(uses_which ? arg.which : u32{V4L2_SUBDEV_FORMAT_ACTIVE});
    const Fraction wanted = from_v4l2(arg.interval);
    get_interval(arg);

    const Stream at{arg.pad, arg.stream};
    const Size size = state(arg.which).format(at).size;
    const Fraction nearest = nearest_interval(subdev_->intervals_of_size(at, size), wanted);
    change(arg.which, at, [&](State& next) { next[at].interval = nearest; });
    arg.interval = to_v4l2(nearest);
}

void SubdevFile::get_selection(uapi::SubdevSelection& arg) const {
    const Stream at = locate(arg);
    const auto rect = subdev_->selection(state(arg.which), at, arg.target);
    if (!rect) refuse(EINVAL, "pad {} has no selection target {:#x}", at.pad, arg.target);
    arg.r = to_v4l2(*rect);
}

void SubdevFile::set_selection(uapi::SubdevSelection& arg) {
    check_writable(arg.which);
    const auto request = SelectionRequest::from(arg.target, arg.r, arg.flags);
    get_selection(arg);
    if (arg.target != V4L2_SEL_TGT_CROP && arg.target != V4L2_SEL_TGT_COMPOSE)
        refuse(EINVAL, "selection target {:#x} is read-only", arg.target);
    const Stream at{arg.pad, arg.stream};
    change(arg.which, at, [&](State& next) { subdev_->set_selection(next, at, request); });
    get_selection(arg);
}

void SubdevFile::get_crop(uapi::SubdevCrop& arg) const {
    uapi::SubdevSelection selection = as_selection(arg);
    get_selection(selection);
    arg = as_crop(selection);
}

void SubdevFile::set_crop(uapi::SubdevCrop& arg) {
    uapi::SubdevSelection selection = as_selection(arg);
    set_selection(selection);
    arg = as_crop(selection);
}

void SubdevFile::get_routing(Ioctl& ioctl) const {
    auto& arg = ioctl.argument<uapi::SubdevRouting>();
    clear(arg.reserved);
    const std::vector<Route>& routes = state(arg.which).routes;
    const auto out = ioctl.array<uapi::SubdevRoute>();
    for (size_t i = 0; i < std::min(out.size(), routes.size()); ++i) {
        const Route& route = routes[i];
        out[i] = {route.sink.pad,
                  route.sink.id,
                  route.source.pad,
                  route.source.id,
                  (route.active ? uapi::route_active : 0) |
                      (route.immutable ? V4L2_SUBDEV_ROUTE_FL_IMMUTABLE : 0),
                  {}};
    }
    arg.num_routes = static_cast<u32>(routes.size());
}

void SubdevFile::set_routing(Ioctl& ioctl) {
    auto& arg = ioctl.argument<uapi::SubdevRouting>();
    check_writable(arg.which);
    if (arg.num_routes > arg.len_routes)
        refuse(EINVAL, "num_routes is {}, but len_routes only {}", arg.num_routes, arg.len_routes);
    clear(arg.reserved);

    std::vector<Route> routes;
    for (const auto& wanted : ioctl.array<uapi::SubdevRoute>().first(arg.num_routes)) {
        const Route route{{wanted.sink_pad, wanted.sink_stream},
                          {wanted.source_pad, wanted.source_stream},
                          (wanted.flags & uapi::route_active) != 0};
        validate_route(*subdev_, route, routes, subdev_->features().routing_restrictions);
        routes.push_back(route);
    }
    keep_immutable_routes(state(arg.which).routes, routes);
    change(arg.which, std::nullopt, [&](State& next) {
        next.routes = routes;
        subdev_->apply_routes(next);
    });
    get_routing(ioctl);
}

}  // namespace subdevsim
