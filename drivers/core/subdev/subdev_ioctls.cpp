#include "drivers/core/call/ioctl_handler.hpp"
#include "drivers/core/subdev/subdev_file.hpp"
#include "drivers/core/subdev/subdev_printers.hpp"

namespace subdevsim {
namespace {

const Subdev::Features& features_of(const Entity& entity) {
    return static_cast<const Subdev&>(entity).features();
}

bool has_formats(const Entity& entity) {
    return features_of(entity).formats;
}

bool lists_sizes(const Entity& entity) {
    return has_formats(entity) && features_of(entity).frame_sizes;
}

bool lists_codes(const Entity& entity) {
    return has_formats(entity) && features_of(entity).bus_codes;
}

bool has_intervals(const Entity& entity) {
    return features_of(entity).intervals;
}

bool has_selections(const Entity& entity) {
    return features_of(entity).selections;
}

bool sets_selections(const Entity& entity) {
    return has_selections(entity) && features_of(entity).settable_selections;
}

bool has_routing(const Entity& entity) {
    return features_of(entity).routing;
}

constexpr NestedArray route_array{offsetof(uapi::SubdevRouting, routes),
                                  offsetof(uapi::SubdevRouting, len_routes),
                                  sizeof(uapi::SubdevRoute), uapi::max_routes, E2BIG};

}  // namespace

const IoctlTable& SubdevFile::ioctls() {
    using File = SubdevFile;
    constexpr u32 mailbox = IoctlRow::may_use_mailbox;
    // clang-format off
    static const IoctlTable table(IoctlNodes::subdev, {
        {NAMED_IOCTL(VIDIOC_SUBDEV_QUERYCAP), handler<&File::query_capabilities>,
            print_subdev_capability, nullptr, mailbox},
        {uapi::subdev_g_client_cap, "VIDIOC_SUBDEV_G_CLIENT_CAP", handler<&File::get_client_caps>,
            print_client_cap, nullptr, mailbox},
        {uapi::subdev_s_client_cap, "VIDIOC_SUBDEV_S_CLIENT_CAP", handler<&File::set_client_caps>,
            print_client_cap, nullptr, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_G_FMT), handler<&File::get_format>, print_subdev_format,
            has_formats, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_S_FMT), handler<&File::set_format>, print_subdev_format,
            has_formats, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_ENUM_MBUS_CODE), handler<&File::enum_code>, print_code_enum,
            lists_codes, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_ENUM_FRAME_SIZE), handler<&File::enum_size>, print_size_enum,
            lists_sizes, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL), handler<&File::enum_interval>,
            print_interval_enum, has_intervals, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_G_FRAME_INTERVAL), handler<&File::get_interval>,
            print_subdev_interval, has_intervals, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_S_FRAME_INTERVAL), handler<&File::set_interval>,
            print_subdev_interval, has_intervals, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_G_SELECTION), handler<&File::get_selection>,
            print_subdev_selection, has_selections, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_S_SELECTION), handler<&File::set_selection>,
            print_subdev_selection, sets_selections, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_G_CROP), handler<&File::get_crop>, print_subdev_crop,
            has_selections, mailbox},
        {NAMED_IOCTL(VIDIOC_SUBDEV_S_CROP), handler<&File::set_crop>, print_subdev_crop,
            sets_selections, mailbox},
        {uapi::subdev_g_routing, "VIDIOC_SUBDEV_G_ROUTING", handler<&File::get_routing>,
            print_routing, has_routing, IoctlRow::copies_out_on_error, &route_array},
        {uapi::subdev_s_routing, "VIDIOC_SUBDEV_S_ROUTING", handler<&File::set_routing>,
            print_routing, has_routing, IoctlRow::copies_out_on_error, &route_array},
    });
    // clang-format on
    return table;
}

}  // namespace subdevsim
