#pragma once

#include <linux/v4l2-mediabus.h>

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "drivers/base/geometry.hpp"

namespace subdevsim {

struct Colorimetry {
    u32 colorspace = V4L2_COLORSPACE_DEFAULT;
    u32 xfer_func = V4L2_XFER_FUNC_DEFAULT;
    u32 ycbcr_enc = V4L2_YCBCR_ENC_DEFAULT;
    u32 quantization = V4L2_QUANTIZATION_DEFAULT;

    bool operator==(const Colorimetry&) const = default;
    // Values that V4L2 does not define become defaults; without a colorspace, all do.
    Colorimetry sanitized() const;
    // Sanitized, and with the usual colorspace of the bus code if none is given.
    Colorimetry completed_for(u32 code) const;
    // With what the colorspace implies in place of each default.
    Colorimetry spelled_out(bool is_rgb) const;
};

// A format on a media bus.
struct Format {
    u32 code = 0;
    Size size;
    u32 field = V4L2_FIELD_NONE;
    Colorimetry color{};

    static Format from(const v4l2_mbus_framefmt& format);
    v4l2_mbus_framefmt to_v4l2() const;

    bool operator==(const Format&) const = default;
    Format with_size(Size other) const { return {code, other, field, color}; }
    Format with_code(u32 other) const { return {other, size, field, color}; }
    // Rectangles start at multiples of this: an odd offset would change a Bayer pattern's order.
    u32 position_step() const;
};

// media-ctl's words for a property's values, in the order of their numbers.
struct FormatWords {
    std::string_view key;
    std::span<const std::string_view> values;

    std::string name(u32 value) const;
};
extern const FormatWords field_words, colorspace_words, xfer_words, ycbcr_words, quantization_words;

// The fields that those words are for.
std::array<std::pair<const FormatWords*, u32*>, 5> format_properties(Format& format);

// One that V4L2 defines, and not ANY.
inline bool is_definite_field(u32 field) {
    return field != V4L2_FIELD_ANY && field < field_words.values.size();
}

// The kernel's default rule for the two ends of a link.
inline bool formats_match(const Format& source, const Format& sink) {
    return source.code == sink.code && source.size == sink.size &&
           (source.field == sink.field || sink.field == V4L2_FIELD_NONE);
}

// Embedded data, statistics or parameters, and not an image.
bool carries_data(const Format& format);

// "SGRBG8_1X8/640x480"
std::string to_string(const Format& format);
// The same, followed by the field order and whatever colorimetry is set.
std::string to_full_string(const Format& format);

}  // namespace subdevsim
