#include "drivers/rpi/pisp/cfe_formats.hpp"

#include <algorithm>

#include "uapi/bus_formats.hpp"
#include "uapi/pisp.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim::pisp {
namespace {

constexpr u32 y16_code = 0x202e;  // Debian 12 has no MEDIA_BUS_FMT_Y16_1X16

#define CFE_BAYER(order, pixel, bus) \
    {V4L2_PIX_FMT_S##order##pixel, MEDIA_BUS_FMT_S##order##bus, MEDIA_BUS_FMT_S##order##16_1X16}
#define CFE_ORDERS(pixel, bus)                                                             \
    CFE_BAYER(BGGR, pixel, bus), CFE_BAYER(GBRG, pixel, bus), CFE_BAYER(GRBG, pixel, bus), \
        CFE_BAYER(RGGB, pixel, bus)

constexpr CfeFormat compressed_format(uapi::BayerOrder order, u32 code) {
    return {uapi::pisp::pix_fmt_compressed[static_cast<size_t>(order)], code, code};
}

constexpr CfeFormat cfe_table[] = {
    {V4L2_PIX_FMT_YUYV, MEDIA_BUS_FMT_YUYV8_1X16},
    {V4L2_PIX_FMT_UYVY, MEDIA_BUS_FMT_UYVY8_1X16},
    {V4L2_PIX_FMT_YVYU, MEDIA_BUS_FMT_YVYU8_1X16},
    {V4L2_PIX_FMT_VYUY, MEDIA_BUS_FMT_VYUY8_1X16},
    {V4L2_PIX_FMT_RGB565, MEDIA_BUS_FMT_RGB565_2X8_LE},
    {V4L2_PIX_FMT_RGB565X, MEDIA_BUS_FMT_RGB565_2X8_BE},
    {V4L2_PIX_FMT_RGB555, MEDIA_BUS_FMT_RGB555_2X8_PADHI_LE},
    {V4L2_PIX_FMT_RGB555X, MEDIA_BUS_FMT_RGB555_2X8_PADHI_BE},
    {V4L2_PIX_FMT_RGB24, MEDIA_BUS_FMT_BGR888_1X24},
    {V4L2_PIX_FMT_BGR24, MEDIA_BUS_FMT_RGB888_1X24},
    {V4L2_PIX_FMT_RGB32, MEDIA_BUS_FMT_ARGB8888_1X32},
    CFE_ORDERS(8, 8_1X8),
    CFE_ORDERS(10P, 10_1X10),
    CFE_ORDERS(12P, 12_1X12),
    CFE_ORDERS(14P, 14_1X14),
    CFE_ORDERS(16, 16_1X16),
    compressed_format(uapi::BayerOrder::rggb, MEDIA_BUS_FMT_SRGGB16_1X16),
    compressed_format(uapi::BayerOrder::bggr, MEDIA_BUS_FMT_SBGGR16_1X16),
    compressed_format(uapi::BayerOrder::gbrg, MEDIA_BUS_FMT_SGBRG16_1X16),
    compressed_format(uapi::BayerOrder::grbg, MEDIA_BUS_FMT_SGRBG16_1X16),
    {V4L2_PIX_FMT_GREY, MEDIA_BUS_FMT_Y8_1X8, y16_code},
    {V4L2_PIX_FMT_Y10P, MEDIA_BUS_FMT_Y10_1X10, y16_code},
    {uapi::pix_fmt_y12p, MEDIA_BUS_FMT_Y12_1X12, y16_code},
    {uapi::pix_fmt_y14p, MEDIA_BUS_FMT_Y14_1X14, y16_code},
    {V4L2_PIX_FMT_Y16, y16_code, y16_code},
    {uapi::pisp::pix_fmt_compressed_mono, y16_code, y16_code},
};

#undef CFE_ORDERS
#undef CFE_BAYER

}  // namespace

std::span<const CfeFormat> cfe_formats() {
    return cfe_table;
}

const CfeFormat* find_cfe_code(u32 code) {
    const auto* found = std::ranges::find(cfe_table, code, &CfeFormat::code);
    return found == std::end(cfe_table) ? nullptr : found;
}

}  // namespace subdevsim::pisp
