#include "drivers/core/v4l2/unanswered_ioctls.hpp"

#include "drivers/core/call/ioctl_handler.hpp"
#include "drivers/core/media/entity.hpp"

namespace subdevsim {
namespace {

// The kernel's core takes a driver that lacks the function for one with an empty list.
void refuse_standard(const Entity& /*entity*/, Ioctl& /*ioctl*/) {
    refuse(EINVAL, "the sub-device has no video standards");
}

}  // namespace

const NestedArray edid_blocks{.pointer_offset = offsetof(v4l2_edid, edid),
                              .count_offset = offsetof(v4l2_edid, blocks),
                              .element_size = 128,
                              .max_count = 256,
                              .too_many_error = EINVAL};

const IoctlTable& unanswered_video_ioctls() {
    // clang-format off
    static const IoctlTable table(IoctlNodes::video, {
        {NAMED_IOCTL(VIDIOC_G_EDID), nullptr, nullptr, nullptr, IoctlRow::copies_out_on_error,
            &edid_blocks},
        {NAMED_IOCTL(VIDIOC_S_EDID), nullptr, nullptr, nullptr, IoctlRow::copies_out_on_error,
            &edid_blocks},
        {NAMED_IOCTL(VIDIOC_G_DV_TIMINGS)},
        {NAMED_IOCTL(VIDIOC_S_DV_TIMINGS)},
        {NAMED_IOCTL(VIDIOC_ENUM_DV_TIMINGS)},
        {NAMED_IOCTL(VIDIOC_QUERY_DV_TIMINGS)},
        {NAMED_IOCTL(VIDIOC_DV_TIMINGS_CAP)},
        {NAMED_IOCTL(VIDIOC_G_STD)},
        {NAMED_IOCTL(VIDIOC_S_STD)},
        {NAMED_IOCTL(VIDIOC_ENUMSTD)},
        {NAMED_IOCTL(VIDIOC_QUERYSTD)},
        {NAMED_IOCTL(VIDIOC_G_SLICED_VBI_CAP)},
        {NAMED_IOCTL(VIDIOC_G_FBUF)},
        {NAMED_IOCTL(VIDIOC_S_FBUF)},
        {NAMED_IOCTL(VIDIOC_OVERLAY)},
        {NAMED_IOCTL(VIDIOC_G_TUNER)},
        {NAMED_IOCTL(VIDIOC_S_TUNER)},
        {NAMED_IOCTL(VIDIOC_G_MODULATOR)},
        {NAMED_IOCTL(VIDIOC_S_MODULATOR)},
        {NAMED_IOCTL(VIDIOC_G_FREQUENCY)},
        {NAMED_IOCTL(VIDIOC_S_FREQUENCY)},
        {NAMED_IOCTL(VIDIOC_ENUM_FREQ_BANDS)},
        {NAMED_IOCTL(VIDIOC_S_HW_FREQ_SEEK)},
        {NAMED_IOCTL(VIDIOC_ENUMAUDIO)},
        {NAMED_IOCTL(VIDIOC_G_AUDIO)},
        {NAMED_IOCTL(VIDIOC_S_AUDIO)},
        {NAMED_IOCTL(VIDIOC_ENUMAUDOUT)},
        {NAMED_IOCTL(VIDIOC_G_AUDOUT)},
        {NAMED_IOCTL(VIDIOC_S_AUDOUT)},
        {NAMED_IOCTL(VIDIOC_G_JPEGCOMP)},
        {NAMED_IOCTL(VIDIOC_S_JPEGCOMP)},
        {NAMED_IOCTL(VIDIOC_G_ENC_INDEX)},
        {NAMED_IOCTL(VIDIOC_ENCODER_CMD)},
        {NAMED_IOCTL(VIDIOC_TRY_ENCODER_CMD)},
        {NAMED_IOCTL(VIDIOC_DECODER_CMD)},
        {NAMED_IOCTL(VIDIOC_TRY_DECODER_CMD)},
    });
    // clang-format on
    return table;
}

const IoctlTable& unanswered_subdev_ioctls() {
    // clang-format off
    static const IoctlTable table(IoctlNodes::subdev, {
        {NAMED_IOCTL(VIDIOC_SUBDEV_G_EDID), nullptr, nullptr, nullptr,
            IoctlRow::copies_out_on_error, &edid_blocks},
        {NAMED_IOCTL(VIDIOC_SUBDEV_S_EDID), nullptr, nullptr, nullptr,
            IoctlRow::copies_out_on_error, &edid_blocks},
        {NAMED_IOCTL(VIDIOC_SUBDEV_G_DV_TIMINGS)},
        {NAMED_IOCTL(VIDIOC_SUBDEV_ENUM_DV_TIMINGS)},
        {NAMED_IOCTL(VIDIOC_SUBDEV_QUERY_DV_TIMINGS)},
        {NAMED_IOCTL(VIDIOC_SUBDEV_DV_TIMINGS_CAP)},
        {NAMED_IOCTL(VIDIOC_SUBDEV_G_STD)},
        {NAMED_IOCTL(VIDIOC_SUBDEV_QUERYSTD)},
        {NAMED_IOCTL(VIDIOC_SUBDEV_ENUMSTD), handler<refuse_standard>},
        {NAMED_IOCTL(VIDIOC_SUBDEV_S_STD)},
        {NAMED_IOCTL(VIDIOC_SUBDEV_S_DV_TIMINGS)},
    });
    // clang-format on
    return table;
}

const IoctlTable& unanswered_debug_ioctls() {
    // clang-format off
    static const IoctlTable table(IoctlNodes::v4l2, {
        {NAMED_IOCTL(VIDIOC_DBG_G_CHIP_INFO)},
        {NAMED_IOCTL(VIDIOC_DBG_G_REGISTER)},
        {NAMED_IOCTL(VIDIOC_DBG_S_REGISTER)},
    });
    // clang-format on
    return table;
}

}  // namespace subdevsim
