#pragma once

#include <optional>

#include "drivers/core/video/video_values.hpp"
#include "drivers/dma/size_limits.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// A `capture` or `output` entity, as its board describes it.
struct DmaSettings {
    struct DiscreteSize {
        Size size;
        std::vector<Fraction> intervals;
    };

    struct SupportedFormat {
        const PixelFormat* pixel;
        std::vector<u32> codes{};               // none: those that suit the format
        std::vector<DiscreteSize> sizes{};      // none: its limits
        std::optional<SizeLimits> limits{};     // none: the node's
        std::optional<u32> stride_alignment{};  // likewise

        bool takes(u32 code) const;
    };

    u32 buffer_type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    std::vector<SupportedFormat> formats;
    SizeLimits sizes;
    std::vector<Fraction> intervals;  // for sizes that have none of their own
    std::vector<u32> fields{V4L2_FIELD_NONE};
    const PixelFormat* initial_pixel = nullptr;
    Size initial_size;
    u32 stride_alignment = 1;
    bool keeps_stride = false;
    bool must_connect = false;
    bool io_mc = true;
    bool crops = false;

    static DmaSettings read(Setting& entity, bool output, bool must_connect_by_default);
    const SizeLimits& limits_of(const SupportedFormat& format) const {
        return format.limits ? *format.limits : sizes;
    }
    // Null if the node does not support it.
    const SupportedFormat* find(u32 fourcc) const;
};

}  // namespace subdevsim
