#pragma once

#include <map>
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
        std::vector<u32> codes{};                               // none: those that suit the format
        std::vector<DiscreteSize> sizes{};                      // none: its limits
        std::optional<SizeLimits> limits{};                     // none: the node's
        std::optional<u32> stride_alignment{};                  // likewise
        std::optional<std::vector<FrameSizes>> listed_sizes{};  // likewise
        std::optional<Colorimetry> color{};                     // likewise
        std::vector<Fraction> intervals{};                      // likewise; for a range of sizes
        u32 flags = 0;                                          // of ENUM_FMT

        bool takes(u32 code) const;
    };

    u32 buffer_type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    std::vector<SupportedFormat> formats;
    SizeLimits sizes;
    // What ENUM_FRAMESIZES gives in place of the limits.
    std::optional<std::vector<FrameSizes>> listed_sizes;
    std::optional<Colorimetry> color;  // none: what suits the format
    std::vector<Fraction> intervals;   // for sizes that have none of their own
    std::vector<u32> fields{V4L2_FIELD_NONE};
    const PixelFormat* initial_pixel = nullptr;
    Size initial_size;
    std::optional<Format> initial_properties;  // its field order and colorimetry
    Fraction initial_interval;
    u32 initial_stride = 0;
    // Rectangles that no client can move, by target. One with no size is the whole format.
    std::map<u32, Rect> fixed_selections;
    std::optional<std::string> card;
    std::optional<std::string> connector_name;
    bool has_connector = true;
    bool reads = true;
    bool keeps_color = false;
    u32 stride_alignment = 1;
    bool keeps_stride = false;
    bool must_connect = false;
    bool io_mc = true;
    bool crops = false;

    // What a node offers if its board lists no `formats`.
    enum class DefaultFormats { usual, all };

    static DmaSettings read(Setting& entity, bool output, bool must_connect_by_default,
                            DefaultFormats defaults = DefaultFormats::usual);
    const SizeLimits& limits_of(const SupportedFormat& format) const {
        return format.limits ? *format.limits : sizes;
    }
    // Null if the node does not support it.
    const SupportedFormat* find(u32 fourcc) const;
};

inline constexpr Named<u32> format_flag_names[] = {
    {"emulated", V4L2_FMT_FLAG_EMULATED},
    {"csc-colorspace", V4L2_FMT_FLAG_CSC_COLORSPACE},
    {"csc-xfer-func", V4L2_FMT_FLAG_CSC_XFER_FUNC},
    {"csc-ycbcr", V4L2_FMT_FLAG_CSC_YCBCR_ENC},
    {"csc-quantization", V4L2_FMT_FLAG_CSC_QUANTIZATION}};

}  // namespace subdevsim
