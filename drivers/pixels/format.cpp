#include "drivers/pixels/format.hpp"

#include <fmt/core.h>

#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

constexpr std::string_view field_names[] = {"any",           "none",         "top",    "bottom",
                                            "interlaced",    "seq-tb",       "seq-bt", "alternate",
                                            "interlaced-tb", "interlaced-bt"};
constexpr std::string_view colorspace_names[] = {
    "default", "smpte170m", "smpte240m", "rec709", "bt878", "470m", "470bg",
    "jpeg",    "srgb",      "oprgb",     "bt2020", "raw",   "dcip3"};
constexpr std::string_view xfer_names[] = {"default",   "709",  "srgb",  "oprgb",
                                           "smpte240m", "none", "dcip3", "smpte2084"};
constexpr std::string_view ycbcr_names[] = {"default", "601",    "709",     "xv601",    "xv709",
                                            "sycc",    "bt2020", "bt2020c", "smpte240m"};
constexpr std::string_view quantization_names[] = {"default", "full-range", "lim-range"};

u32 known_or_default(u32 value, const FormatWords& words) {
    return value < words.values.size() ? value : 0;
}

}  // namespace

const FormatWords field_words{"field", field_names};
const FormatWords colorspace_words{"colorspace", colorspace_names};
const FormatWords xfer_words{"xfer", xfer_names};
const FormatWords ycbcr_words{"ycbcr", ycbcr_names};
const FormatWords quantization_words{"quantization", quantization_names};

std::string FormatWords::name(u32 value) const {
    return value < values.size() ? std::string(values[value]) : std::to_string(value);
}

Colorimetry Colorimetry::sanitized() const {
    if (known_or_default(colorspace, colorspace_words) == V4L2_COLORSPACE_DEFAULT) return {};
    return {colorspace, known_or_default(xfer_func, xfer_words),
            known_or_default(ycbcr_enc, ycbcr_words),
            known_or_default(quantization, quantization_words)};
}

Colorimetry Colorimetry::completed_for(u32 code) const {
    using enum uapi::BusFamily;
    if (is_family(code, metadata)) return {};
    Colorimetry result = *this;
    if (known_or_default(colorspace, colorspace_words) == V4L2_COLORSPACE_DEFAULT)
        result.colorspace = is_family(code, bayer)  ? V4L2_COLORSPACE_RAW
                            : is_family(code, jpeg) ? V4L2_COLORSPACE_JPEG
                                                    : V4L2_COLORSPACE_SRGB;
    result = result.sanitized();
    // HSV formats keep their own encodings in the same field.
    if (is_family(code, hsv) && (ycbcr_enc == V4L2_HSV_ENC_180 || ycbcr_enc == V4L2_HSV_ENC_256))
        result.ycbcr_enc = ycbcr_enc;
    return result;
}

Colorimetry Colorimetry::spelled_out(bool is_rgb) const {
    Colorimetry result = *this;
    if (!xfer_func) result.xfer_func = V4L2_MAP_XFER_FUNC_DEFAULT(colorspace);
    if (!ycbcr_enc) result.ycbcr_enc = V4L2_MAP_YCBCR_ENC_DEFAULT(colorspace);
    if (!quantization)
        result.quantization = V4L2_MAP_QUANTIZATION_DEFAULT(is_rgb, colorspace, result.ycbcr_enc);
    return result;
}

Format Format::from(const v4l2_mbus_framefmt& format) {
    return {format.code,
            {format.width, format.height},
            format.field,
            {format.colorspace, format.xfer_func, format.ycbcr_enc, format.quantization}};
}

v4l2_mbus_framefmt Format::to_v4l2() const {
    v4l2_mbus_framefmt result{};
    result.code = code;
    result.width = size.width;
    result.height = size.height;
    result.field = field;
    result.colorspace = color.colorspace;
    result.xfer_func = static_cast<u16>(color.xfer_func);
    result.ycbcr_enc = static_cast<u16>(color.ycbcr_enc);
    result.quantization = static_cast<u16>(color.quantization);
    return result;
}

u32 Format::position_step() const {
    return is_family(code, uapi::BusFamily::bayer) ? 2 : 1;
}

std::string to_string(const Format& format) {
    return uapi::bus_code_name(format.code) + '/' + to_string(format.size);
}

std::string to_full_string(const Format& format) {
    std::string text = to_string(format);
    const auto add = [&](const FormatWords& words, u32 value) {
        text += fmt::format(" {}:{}", words.key, words.name(value));
    };
    const Colorimetry& color = format.color;
    add(field_words, format.field);
    if (color.colorspace) add(colorspace_words, color.colorspace);
    if (color.xfer_func) add(xfer_words, color.xfer_func);
    if (color.ycbcr_enc) add(ycbcr_words, color.ycbcr_enc);
    if (color.quantization) add(quantization_words, color.quantization);
    return text;
}

bool carries_data(const Format& format) {
    constexpr u32 most_data_lines = 16;
    const uapi::BusFormat* known = uapi::find_bus_format(format.code);
    if (!known) return format.code != 0 && format.size.height <= most_data_lines;
    return known->family == uapi::BusFamily::metadata ||
           (known->family == uapi::BusFamily::fixed && format.size.height <= most_data_lines);
}

std::array<std::pair<const FormatWords*, u32*>, 5> format_properties(Format& format) {
    return {{{&field_words, &format.field},
             {&colorspace_words, &format.color.colorspace},
             {&xfer_words, &format.color.xfer_func},
             {&ycbcr_words, &format.color.ycbcr_enc},
             {&quantization_words, &format.color.quantization}}};
}

}  // namespace subdevsim
