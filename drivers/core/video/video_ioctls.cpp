#include "drivers/core/call/ioctl_handler.hpp"
#include "drivers/core/video/format_ioctls.hpp"
#include "drivers/core/video/video_file.hpp"
#include "drivers/core/video/video_printers.hpp"

namespace subdevsim {
namespace {

bool has_outputs(const Entity& entity) {
    return static_cast<const VideoNode&>(entity).is_output();
}

bool has_inputs(const Entity& entity) {
    return !has_outputs(entity);
}

bool carries_images(const Entity& entity) {
    return !static_cast<const VideoNode&>(entity).is_metadata();
}

void format_ioctl(VideoNode& node, Ioctl& ioctl) {
    if (!handle_format_ioctl(ioctl, node)) ioctl.unsupported();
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
        {NAMED_IOCTL(VIDIOC_QUERYCAP), handler<format_ioctl>, print_capability},
        {NAMED_IOCTL(VIDIOC_G_PRIORITY), handler<&File::get_priority>, print_priority},
        {NAMED_IOCTL(VIDIOC_S_PRIORITY), handler<&File::set_priority>, print_priority, nullptr,
            priority},
        {NAMED_IOCTL(VIDIOC_ENUMINPUT), handler<format_ioctl>, print_input, has_inputs},
        {NAMED_IOCTL(VIDIOC_G_INPUT), handler<format_ioctl>, print_index, has_inputs},
        {NAMED_IOCTL(VIDIOC_S_INPUT), handler<format_ioctl>, print_index, has_inputs, priority},
        {NAMED_IOCTL(VIDIOC_ENUMOUTPUT), handler<format_ioctl>, print_output, has_outputs},
        {NAMED_IOCTL(VIDIOC_G_OUTPUT), handler<format_ioctl>, print_index, has_outputs},
        {NAMED_IOCTL(VIDIOC_S_OUTPUT), handler<format_ioctl>, print_index, has_outputs, priority},

        {NAMED_IOCTL(VIDIOC_ENUM_FMT), handler<format_ioctl>, print_fmtdesc},
        {NAMED_IOCTL(VIDIOC_ENUM_FRAMESIZES), handler<format_ioctl>, print_frame_size,
            carries_images},
        {NAMED_IOCTL(VIDIOC_ENUM_FRAMEINTERVALS), nullptr, print_frame_interval, carries_images},
        {NAMED_IOCTL(VIDIOC_G_FMT), handler<format_ioctl>, print_video_format},
        {NAMED_IOCTL(VIDIOC_TRY_FMT), handler<format_ioctl>, print_video_format},
        {NAMED_IOCTL(VIDIOC_S_FMT), handler<format_ioctl>, print_video_format, nullptr, priority},
        {NAMED_IOCTL(VIDIOC_G_PARM), nullptr, print_streamparm},
        {NAMED_IOCTL(VIDIOC_S_PARM), nullptr, print_streamparm, nullptr, priority},
        {NAMED_IOCTL(VIDIOC_G_SELECTION), nullptr, print_selection, carries_images},
        {NAMED_IOCTL(VIDIOC_S_SELECTION), nullptr, print_selection, carries_images, priority},
        {NAMED_IOCTL(VIDIOC_CROPCAP), nullptr, print_cropcap, carries_images},
        {NAMED_IOCTL(VIDIOC_G_CROP), nullptr, print_crop, carries_images},
        {NAMED_IOCTL(VIDIOC_S_CROP), nullptr, print_crop, carries_images, priority},

        {NAMED_IOCTL(VIDIOC_REQBUFS), handler<&File::request_buffers>, print_request_buffers,
            nullptr, priority},
        {NAMED_IOCTL(VIDIOC_CREATE_BUFS), handler<&File::create_buffers>, print_create_buffers,
            nullptr, priority},
        {uapi::remove_bufs, "VIDIOC_REMOVE_BUFS", handler<&File::remove_buffers>,
            print_remove_buffers, nullptr, priority},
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
