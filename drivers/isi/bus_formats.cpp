#include "drivers/isi/bus_formats.hpp"

#include <algorithm>
#include <iterator>

namespace subdevsim::isi {

const std::vector<u32>& raw_codes() {
    // clang-format off
    static const std::vector<u32> codes{
        MEDIA_BUS_FMT_Y8_1X8, MEDIA_BUS_FMT_Y10_1X10,
        MEDIA_BUS_FMT_Y12_1X12, MEDIA_BUS_FMT_Y14_1X14,
        MEDIA_BUS_FMT_SBGGR8_1X8, MEDIA_BUS_FMT_SGBRG8_1X8,
        MEDIA_BUS_FMT_SGRBG8_1X8, MEDIA_BUS_FMT_SRGGB8_1X8,
        MEDIA_BUS_FMT_SBGGR10_1X10, MEDIA_BUS_FMT_SGBRG10_1X10,
        MEDIA_BUS_FMT_SGRBG10_1X10, MEDIA_BUS_FMT_SRGGB10_1X10,
        MEDIA_BUS_FMT_SBGGR12_1X12, MEDIA_BUS_FMT_SGBRG12_1X12,
        MEDIA_BUS_FMT_SGRBG12_1X12, MEDIA_BUS_FMT_SRGGB12_1X12,
        MEDIA_BUS_FMT_SBGGR14_1X14, MEDIA_BUS_FMT_SGBRG14_1X14,
        MEDIA_BUS_FMT_SGRBG14_1X14, MEDIA_BUS_FMT_SRGGB14_1X14,
        MEDIA_BUS_FMT_JPEG_1X8};
    // clang-format on
    return codes;
}

bool is_raw(u32 code) {
    return std::ranges::count(raw_codes(), code) != 0;
}

const std::vector<u32>& input_codes() {
    static const std::vector<u32> codes = [] {
        std::vector<u32> all{MEDIA_BUS_FMT_UYVY8_1X16, MEDIA_BUS_FMT_RGB565_1X16,
                             MEDIA_BUS_FMT_RGB888_1X24};
        std::ranges::copy(raw_codes(), std::back_inserter(all));
        return all;
    }();
    return codes;
}

Format nearest_input(const Format& wanted, Size largest) {
    return {std::ranges::count(input_codes(), wanted.code) ? wanted.code : default_input.code,
            wanted.size.expanded_to({1, 1}).bounded_to(largest), V4L2_FIELD_NONE, wanted.color};
}

}  // namespace subdevsim::isi
