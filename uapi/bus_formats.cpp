#include "uapi/bus_formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "uapi/draft.hpp"

namespace subdevsim::uapi {
namespace {

using enum BusComponents;
using enum BusFamily;

constexpr BusFormat bus_formats[] = {
    {0x0001, "FIXED", fixed, 0},
    {0x1001, "RGB444_2X8_PADHI_BE", rgb, 4},
    {0x1002, "RGB444_2X8_PADHI_LE", rgb, 4},
    {0x1003, "RGB555_2X8_PADHI_BE", rgb, 5},
    {0x1004, "RGB555_2X8_PADHI_LE", rgb, 5},
    {0x1005, "BGR565_2X8_BE", rgb, 6, wider_green},
    {0x1006, "BGR565_2X8_LE", rgb, 6, wider_green},
    {0x1007, "RGB565_2X8_BE", rgb, 6, wider_green},
    {0x1008, "RGB565_2X8_LE", rgb, 6, wider_green},
    {0x1009, "RGB666_1X18", rgb, 6},
    {0x100a, "RGB888_1X24", rgb, 8},
    {0x100b, "RGB888_2X12_BE", rgb, 8},
    {0x100c, "RGB888_2X12_LE", rgb, 8},
    {0x100d, "ARGB8888_1X32", rgb, 8},
    {0x100e, "RBG888_1X24", rgb, 8},
    {0x100f, "RGB888_1X32_PADHI", rgb, 8},
    {0x1010, "RGB666_1X7X3_SPWG", rgb, 6},
    {0x1011, "RGB888_1X7X4_SPWG", rgb, 8},
    {0x1012, "RGB888_1X7X4_JEIDA", rgb, 8},
    {0x1013, "BGR888_1X24", rgb, 8},
    {0x1014, "GBR888_1X24", rgb, 8},
    {0x1015, "RGB666_1X24_CPADHI", rgb, 6},
    {0x1016, "RGB444_1X12", rgb, 4},
    {0x1017, "RGB565_1X16", rgb, 6, wider_green},
    {0x1018, "RGB101010_1X30", rgb, 10},
    {0x1019, "RGB121212_1X36", rgb, 12},
    {0x101a, "RGB161616_1X48", rgb, 16},
    {0x101b, "BGR888_3X8", rgb, 8},
    {0x101c, "RGB888_3X8", rgb, 8},
    {0x101d, "RGB888_3X8_DELTA", rgb, 8},
    {0x101e, "RGB666_1X30_CPADLO", rgb, 6},
    {0x101f, "RGB888_1X30_CPADLO", rgb, 8},
    {0x1020, "RGB666_1X36_CPADLO", rgb, 6},
    {0x1021, "RGB888_1X36_CPADLO", rgb, 8},
    {0x1022, "RGB565_1X24_CPADHI", rgb, 6, wider_green},
    {0x1023, "BGR666_1X18", rgb, 6},
    {0x1024, "BGR666_1X24_CPADHI", rgb, 6},
    {0x1025, "RGB666_2X9_BE", rgb, 6},
    {0x2001, "Y8_1X8", yuv, 8, luma_only},
    {0x2002, "UYVY8_1_5X8", yuv, 8},
    {0x2003, "VYUY8_1_5X8", yuv, 8},
    {0x2004, "YUYV8_1_5X8", yuv, 8},
    {0x2005, "YVYU8_1_5X8", yuv, 8},
    {0x2006, "UYVY8_2X8", yuv, 8},
    {0x2007, "VYUY8_2X8", yuv, 8},
    {0x2008, "YUYV8_2X8", yuv, 8},
    {0x2009, "YVYU8_2X8", yuv, 8},
    {0x200a, "Y10_1X10", yuv, 10, luma_only},
    {0x200b, "YUYV10_2X10", yuv, 10},
    {0x200c, "YVYU10_2X10", yuv, 10},
    {0x200d, "YUYV10_1X20", yuv, 10},
    {0x200e, "YVYU10_1X20", yuv, 10},
    {0x200f, "UYVY8_1X16", yuv, 8},
    {0x2010, "VYUY8_1X16", yuv, 8},
    {0x2011, "YUYV8_1X16", yuv, 8},
    {0x2012, "YVYU8_1X16", yuv, 8},
    {0x2013, "Y12_1X12", yuv, 12, luma_only},
    {0x2014, "YDYUYDYV8_1X16", yuv, 8},
    {0x2015, "UV8_1X8", yuv, 8},
    {0x2016, "YUV10_1X30", yuv, 10},
    {0x2017, "AYUV8_1X32", yuv, 8},
    {0x2018, "UYVY10_2X10", yuv, 10},
    {0x2019, "VYUY10_2X10", yuv, 10},
    {0x201a, "UYVY10_1X20", yuv, 10},
    {0x201b, "VYUY10_1X20", yuv, 10},
    {0x201c, "UYVY12_2X12", yuv, 12},
    {0x201d, "VYUY12_2X12", yuv, 12},
    {0x201e, "YUYV12_2X12", yuv, 12},
    {0x201f, "YVYU12_2X12", yuv, 12},
    {0x2020, "UYVY12_1X24", yuv, 12},
    {0x2021, "VYUY12_1X24", yuv, 12},
    {0x2022, "YUYV12_1X24", yuv, 12},
    {0x2023, "YVYU12_1X24", yuv, 12},
    {0x2024, "VUY8_1X24", yuv, 8},
    {0x2025, "YUV8_1X24", yuv, 8},
    {0x2026, "UYYVYY8_0_5X24", yuv, 8},
    {0x2027, "UYYVYY10_0_5X30", yuv, 10},
    {0x2028, "UYYVYY12_0_5X36", yuv, 12},
    {0x2029, "YUV12_1X36", yuv, 12},
    {0x202a, "YUV16_1X48", yuv, 16},
    {0x202b, "UYYVYY16_0_5X48", yuv, 16},
    {0x202c, "Y10_2X8_PADHI_LE", yuv, 10, luma_only},
    {0x202d, "Y14_1X14", yuv, 14, luma_only},
    {0x202e, "Y16_1X16", yuv, 16, luma_only},
    {0x3001, "SBGGR8_1X8", bayer, 8},
    {0x3002, "SGRBG8_1X8", bayer, 8},
    {0x3003, "SBGGR10_2X8_PADHI_BE", bayer, 10},
    {0x3004, "SBGGR10_2X8_PADHI_LE", bayer, 10},
    {0x3005, "SBGGR10_2X8_PADLO_BE", bayer, 10},
    {0x3006, "SBGGR10_2X8_PADLO_LE", bayer, 10},
    {0x3007, "SBGGR10_1X10", bayer, 10},
    {0x3008, "SBGGR12_1X12", bayer, 12},
    {0x3009, "SGRBG10_DPCM8_1X8", bayer, 10},
    {0x300a, "SGRBG10_1X10", bayer, 10},
    {0x300b, "SBGGR10_DPCM8_1X8", bayer, 10},
    {0x300c, "SGBRG10_DPCM8_1X8", bayer, 10},
    {0x300d, "SRGGB10_DPCM8_1X8", bayer, 10},
    {0x300e, "SGBRG10_1X10", bayer, 10},
    {0x300f, "SRGGB10_1X10", bayer, 10},
    {0x3010, "SGBRG12_1X12", bayer, 12},
    {0x3011, "SGRBG12_1X12", bayer, 12},
    {0x3012, "SRGGB12_1X12", bayer, 12},
    {0x3013, "SGBRG8_1X8", bayer, 8},
    {0x3014, "SRGGB8_1X8", bayer, 8},
    {0x3015, "SBGGR10_ALAW8_1X8", bayer, 10},
    {0x3016, "SGBRG10_ALAW8_1X8", bayer, 10},
    {0x3017, "SGRBG10_ALAW8_1X8", bayer, 10},
    {0x3018, "SRGGB10_ALAW8_1X8", bayer, 10},
    {0x3019, "SBGGR14_1X14", bayer, 14},
    {0x301a, "SGBRG14_1X14", bayer, 14},
    {0x301b, "SGRBG14_1X14", bayer, 14},
    {0x301c, "SRGGB14_1X14", bayer, 14},
    {0x301d, "SBGGR16_1X16", bayer, 16},
    {0x301e, "SGBRG16_1X16", bayer, 16},
    {0x301f, "SGRBG16_1X16", bayer, 16},
    {0x3020, "SRGGB16_1X16", bayer, 16},
    {0x4001, "JPEG_1X8", jpeg, 8},
    {0x5001, "S5C_UYVY_JPEG_1X8", vendor, 8},
    {0x6001, "AHSV8888_1X32", hsv, 8},
    {0x7001, "METADATA_FIXED", metadata, 0},
    {0x8001, "META_8", metadata, 8},
    {0x8002, "META_10", metadata, 10},
    {0x8003, "META_12", metadata, 12},
    {0x8004, "META_14", metadata, 14},
    {0x8005, "META_16", metadata, 16},
    {0x8006, "META_20", metadata, 20},
    {0x8007, "META_24", metadata, 24},
};
static_assert(std::ranges::is_sorted(bus_formats, {}, &BusFormat::code));

// A board can name these, but no family includes them.
constexpr BusFormat draft_formats[] = {
    {MEDIA_BUS_FMT_CCS_EMBEDDED, "CCS_EMBEDDED", metadata, 8},
    {MEDIA_BUS_FMT_RAW_8, "RAW_8", bayer, 8},
    {MEDIA_BUS_FMT_RAW_10, "RAW_10", bayer, 10},
    {MEDIA_BUS_FMT_RAW_12, "RAW_12", bayer, 12},
    {MEDIA_BUS_FMT_RAW_14, "RAW_14", bayer, 14},
};

constexpr std::string_view bayer_prefixes[] = {"SRGGB", "SGRBG", "SGBRG", "SBGGR"};

}  // namespace

std::optional<BayerOrder> BusFormat::bayer_order() const {
    for (u8 order = 0; order < 4; ++order)
        if (name.starts_with(bayer_prefixes[order])) return BayerOrder{order};
    return std::nullopt;
}

std::span<const BusFormat> all_bus_formats() {
    return bus_formats;
}

const BusFormat* find_bus_format(u32 code) {
    const auto* found = std::ranges::lower_bound(bus_formats, code, {}, &BusFormat::code);
    if (found != std::end(bus_formats) && found->code == code) return found;
    found = std::ranges::find(draft_formats, code, &BusFormat::code);
    return found == std::end(draft_formats) ? nullptr : found;
}

const BusFormat* find_bus_format(std::string_view name) {
    std::string upper;
    for (const char c : name) upper += static_cast<char>(std::toupper(static_cast<u8>(c)));
    constexpr std::string_view prefix = "MEDIA_BUS_FMT_";
    if (upper.starts_with(prefix)) upper.erase(0, prefix.size());
    const auto* found = std::ranges::find(bus_formats, upper, &BusFormat::name);
    if (found != std::end(bus_formats)) return found;
    found = std::ranges::find(draft_formats, upper, &BusFormat::name);
    return found == std::end(draft_formats) ? nullptr : found;
}

bool is_released(u32 code) {
    return std::ranges::binary_search(bus_formats, code, {}, &BusFormat::code);
}

std::string bus_code_name(u32 code) {
    const BusFormat* format = find_bus_format(code);
    return format ? std::string(format->name) : fmt::format("{:#06x}", code);
}

bool is_family(u32 code, BusFamily family) {
    const BusFormat* format = find_bus_format(code);
    return format && format->family == family;
}

u32 flipped_bus_code(u32 code, bool horizontally, bool vertically) {
    const BusFormat* format = find_bus_format(code);
    const auto order = format ? format->bayer_order() : std::nullopt;
    if (!order) return code;
    const u32 flipped =
        static_cast<u32>(*order) ^ (horizontally ? 1U : 0U) ^ (vertically ? 2U : 0U);
    std::string name(format->name);
    name.replace(0, bayer_prefixes[flipped].size(), bayer_prefixes[flipped]);
    const BusFormat* other = find_bus_format(name);
    return other ? other->code : code;
}

}  // namespace subdevsim::uapi
