#include "drivers/core/call/ioctl_handler.hpp"
#include "drivers/core/video/format_ioctls.hpp"
#include "drivers/core/video/interval_ioctls.hpp"
#include "drivers/core/video/selection_ioctls.hpp"
#include "drivers/core/video/video_file.hpp"
#include "drivers/core/video/video_printers.hpp"

namespace subdevsim {
namespace {

bool has_outputs(const Entity& entity) {
    const auto& node = static_cast<const VideoNode&>(entity);
    return node.features().connectors && node.is_output();
}

bool has_inputs(const Entity& entity) {
    const auto& node = static_cast<const VideoNode&>(entity);
    return node.features().connectors && !node.is_output();
}

bool has_frame_sizes(const Entity& entity) {
    return static_cast<const VideoNode&>(entity).features().frame_sizes;
}

bool has_intervals(const Entity& entity) {
    return static_cast<const VideoNode&>(entity).features().intervals;
}

bool has_selections(const Entity& entity) {
    return static_cast<const VideoNode&>(entity).features().selections;
}

bool has_legacy_crop(const Entity& entity) {
    return has_selections(entity) && static_cast<const VideoNode&>(entity).features().legacy_crop;
}

bool removes_buffers(const Entity& entity) {
    return static_cast<const VideoNode&>(entity).features().removes_buffers;
}

bool has_plane_array(std::span<const u8> argument) {
    const u32 type = reinterpret_cast<const v4l2_buffer*>(argument.data())->type;
    return V4L2_TYPE_IS_MULTIPLANAR(type);
}

constexpr NestedArray plane_array{offsetof(v4l2_buffer, m),
                                  offsetof(v4l2_buffer, length),
                                  sizeof(v4l2_plane),
                                  VIDEO_MAX_PLANES,
                                  EINVAL,
                                  has_plane_array};

}  // namespace

const IoctlTable& VideoFile::ioctls() {
    using File = VideoFile;
    constexpr u32 priority = IoctlRow::needs_priority;
    // clang-format off
    static const IoctlTable table(IoctlNodes::video, {
        {NAMED_IOCTL(VIDIOC_QUERYCAP), handler<query_capabilities>, print_capability},
        {NAMED_IOCTL(VIDIOC_G_PRIORITY), handler<&File::get_priority>, print_priority},
        {NAMED_IOCTL(VIDIOC_S_PRIORITY), handler<&File::set_priority>, print_priority, nullptr,
            priority},
        {NAMED_IOCTL(VIDIOC_ENUMINPUT), handler<enum_input>, print_input, has_inputs},
        {NAMED_IOCTL(VIDIOC_G_INPUT), handler<get_connector>, print_index, has_inputs},
        {NAMED_IOCTL(VIDIOC_S_INPUT), handler<&File::set_input>, print_index, has_inputs, priority},
        {NAMED_IOCTL(VIDIOC_ENUMOUTPUT), handler<enum_output>, print_output, has_outputs},
        {NAMED_IOCTL(VIDIOC_G_OUTPUT), handler<get_connector>, print_index, has_outputs},
        {NAMED_IOCTL(VIDIOC_S_OUTPUT), handler<set_connector>, print_index, has_outputs,
            priority},

        {NAMED_IOCTL(VIDIOC_ENUM_FMT), handler<enum_format>, print_fmtdesc},
        {NAMED_IOCTL(VIDIOC_ENUM_FRAMESIZES), handler<enum_frame_sizes>, print_frame_size,
            has_frame_sizes},
        {NAMED_IOCTL(VIDIOC_ENUM_FRAMEINTERVALS), handler<enum_frame_intervals>, print_frame_interval,
            has_intervals},
        {NAMED_IOCTL(VIDIOC_G_FMT), handler<get_video_format>, print_video_format},
        {NAMED_IOCTL(VIDIOC_TRY_FMT), handler<try_video_format>, print_video_format},
        {NAMED_IOCTL(VIDIOC_S_FMT), handler<&File::set_format>, print_video_format, nullptr,
            priority},
        {NAMED_IOCTL(VIDIOC_G_PARM), handler<get_stream_parameters>, print_streamparm,
            has_intervals},
        {NAMED_IOCTL(VIDIOC_S_PARM), handler<&File::set_parameters>, print_streamparm,
            has_intervals, priority},
        {NAMED_IOCTL(VIDIOC_G_SELECTION), handler<get_video_selection>, print_selection,
            has_selections},
        {NAMED_IOCTL(VIDIOC_S_SELECTION), handler<set_video_selection>, print_selection,
            has_selections, priority},
        {NAMED_IOCTL(VIDIOC_CROPCAP), handler<get_crop_capabilities>, print_cropcap,
            has_legacy_crop},
        {NAMED_IOCTL(VIDIOC_G_CROP), handler<get_video_crop>, print_crop,
            has_legacy_crop},
        {NAMED_IOCTL(VIDIOC_S_CROP), handler<set_video_crop>, print_crop,
            has_legacy_crop, priority},

        {NAMED_IOCTL(VIDIOC_REQBUFS), handler<&File::request_buffers>, print_request_buffers,
            nullptr, priority},
        {NAMED_IOCTL(VIDIOC_CREATE_BUFS), handler<&File::create_buffers>, print_create_buffers,
            nullptr, priority},
        {uapi::remove_bufs, "VIDIOC_REMOVE_BUFS", handler<&File::remove_buffers>,
            print_remove_buffers, removes_buffers, priority},
        {NAMED_IOCTL(VIDIOC_QUERYBUF), handler<&File::query_buffer>, print_buffer, nullptr, 0,
            &plane_array},
        {NAMED_IOCTL(VIDIOC_PREPARE_BUF), handler<&File::queue_buffer>, print_buffer, nullptr, 0,
            &plane_array},
        {NAMED_IOCTL(VIDIOC_QBUF), handler<&File::queue_buffer>, print_buffer, nullptr, 0,
            &plane_array},
        {NAMED_IOCTL(VIDIOC_DQBUF), handler<&File::dequeue_buffer>, print_buffer, nullptr, 0,
            &plane_array},
        {NAMED_IOCTL(VIDIOC_EXPBUF), handler<&File::export_buffer>, print_export_buffer},
        {NAMED_IOCTL(VIDIOC_STREAMON), handler<&File::stream_on>, print_buffer_type, nullptr,
            priority},
        {NAMED_IOCTL(VIDIOC_STREAMOFF), handler<&File::stream_off>, print_buffer_type, nullptr,
            priority},
    });
    // clang-format on
    return table;
}

}  // namespace subdevsim
