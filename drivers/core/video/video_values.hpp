// What the core and a video driver say to each other.
#pragma once

#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

// What a client asks for. Any of it may be nonsense.
struct FormatRequest {
    u32 fourcc = 0;
    Size size;
    u32 field = V4L2_FIELD_NONE;
    Colorimetry color{};
    std::vector<VideoFormat::Plane> planes{};
};

// One entry of ENUM_FRAMESIZES.
struct FrameSizes {
    Size min;
    Size max;
    Size step{1, 1};
    bool is_stepwise = false;  // even with steps of 1, which otherwise make it continuous

    static FrameSizes only(Size size) { return {size, size}; }
    static FrameSizes of(const SizeRange& range) {
        return {range.min, range.max, {range.step, range.step}};
    }
};

// All that a client can configure on a video node.
struct VideoState {
    VideoFormat format;
    Fraction interval{};  // if it is valid, it sets the pace in place of the sensor's
    Rect crop{};
    Rect compose{};
};

// What became of a buffer.
struct FrameResult {
    u32 sequence = 0;
    u64 timestamp_ns = 0;
    bool failed = false;
    std::vector<u32> bytes_used{};  // of a capture buffer's planes
};

}  // namespace subdevsim
