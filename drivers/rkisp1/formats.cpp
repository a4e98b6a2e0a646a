#include "drivers/rkisp1/formats.hpp"

#include <algorithm>

#include "uapi/bus_formats.hpp"

namespace subdevsim::rkisp1 {
namespace {

constexpr u32 bayer_codes[] = {
    MEDIA_BUS_FMT_SRGGB10_1X10, MEDIA_BUS_FMT_SBGGR10_1X10, MEDIA_BUS_FMT_SGBRG10_1X10,
    MEDIA_BUS_FMT_SGRBG10_1X10, MEDIA_BUS_FMT_SRGGB12_1X12, MEDIA_BUS_FMT_SBGGR12_1X12,
    MEDIA_BUS_FMT_SGBRG12_1X12, MEDIA_BUS_FMT_SGRBG12_1X12, MEDIA_BUS_FMT_SRGGB8_1X8,
    MEDIA_BUS_FMT_SBGGR8_1X8,   MEDIA_BUS_FMT_SGBRG8_1X8,   MEDIA_BUS_FMT_SGRBG8_1X8};

// The main path lists these in another order than the ISP does.
constexpr std::pair<u32, u32> bayer_outputs[] = {
    {MEDIA_BUS_FMT_SRGGB8_1X8, V4L2_PIX_FMT_SRGGB8},
    {MEDIA_BUS_FMT_SGRBG8_1X8, V4L2_PIX_FMT_SGRBG8},
    {MEDIA_BUS_FMT_SGBRG8_1X8, V4L2_PIX_FMT_SGBRG8},
    {MEDIA_BUS_FMT_SBGGR8_1X8, V4L2_PIX_FMT_SBGGR8},
    {MEDIA_BUS_FMT_SRGGB10_1X10, V4L2_PIX_FMT_SRGGB10},
    {MEDIA_BUS_FMT_SGRBG10_1X10, V4L2_PIX_FMT_SGRBG10},
    {MEDIA_BUS_FMT_SGBRG10_1X10, V4L2_PIX_FMT_SGBRG10},
    {MEDIA_BUS_FMT_SBGGR10_1X10, V4L2_PIX_FMT_SBGGR10},
    {MEDIA_BUS_FMT_SRGGB12_1X12, V4L2_PIX_FMT_SRGGB12},
    {MEDIA_BUS_FMT_SGRBG12_1X12, V4L2_PIX_FMT_SGRBG12},
    {MEDIA_BUS_FMT_SGBRG12_1X12, V4L2_PIX_FMT_SGBRG12},
    {MEDIA_BUS_FMT_SBGGR12_1X12, V4L2_PIX_FMT_SBGGR12}};

Colorimetry spelled_out(Colorimetry color, bool bayer) {
    if (color.colorspace == V4L2_COLORSPACE_DEFAULT)
        color.colorspace = bayer ? V4L2_COLORSPACE_RAW : V4L2_COLORSPACE_SRGB;
    if (color.xfer_func == V4L2_XFER_FUNC_DEFAULT)
        color.xfer_func = V4L2_MAP_XFER_FUNC_DEFAULT(color.colorspace);
    if (bayer)
        return {color.colorspace, color.xfer_func, V4L2_YCBCR_ENC_601,
                V4L2_QUANTIZATION_FULL_RANGE};
    if (color.ycbcr_enc == V4L2_YCBCR_ENC_DEFAULT)
        color.ycbcr_enc = V4L2_MAP_YCBCR_ENC_DEFAULT(color.colorspace);
    if (color.quantization == V4L2_QUANTIZATION_DEFAULT)
        color.quantization =
            V4L2_MAP_QUANTIZATION_DEFAULT(false, color.colorspace, color.ycbcr_enc);
    return color;
}

}  // namespace

std::vector<u32> input_codes() {
    std::vector<u32> codes{MEDIA_BUS_FMT_YUYV8_1X16, MEDIA_BUS_FMT_YVYU8_1X16,
                           MEDIA_BUS_FMT_UYVY8_1X16, MEDIA_BUS_FMT_VYUY8_1X16};
    codes.insert(codes.begin(), std::begin(bayer_codes), std::end(bayer_codes));
    return codes;
}

std::vector<u32> output_codes() {
    std::vector<u32> codes(std::begin(bayer_codes), std::end(bayer_codes));
    codes.insert(codes.begin(), yuv422_code);
    return codes;
}

bool is_bayer(u32 code) {
    return is_family(code, uapi::BusFamily::bayer);
}

Format sink_format(const Format& wanted, const std::vector<u32>& codes, u32 default_code) {
    const u32 code = std::ranges::count(codes, wanted.code) ? wanted.code : default_code;
    return {code, input_sizes.fit(wanted.size, Rounding::down), V4L2_FIELD_NONE,
            spelled_out(wanted.color, is_bayer(code))};
}

// Columns are rounded up to pairs first, so an odd bound can still make them odd.
Rect fitted_crop(const Rect& wanted, const Rect& bounds) {
    const auto paired = [](u32 columns) { return (columns + 1) & ~1U; };
    const Size size{paired(wanted.size.width), wanted.size.height};
    const Rect crop{static_cast<s32>(paired(static_cast<u32>(wanted.left))), wanted.top,
                    size.expanded_to(input_sizes.min)};
    return crop.clamped_to(bounds);
}

Path Path::read(Setting& entity) {
    static constexpr Named<bool> names[] = {{"main", true}, {"self", false}};
    const bool is_main = entity.take("path").choice(names, "path").value;
    Path path{is_main, {{32, 16}, is_main ? input_sizes.max : Size{1920, 1920}}, {}};
    const auto add = [&path](u32 code, std::initializer_list<u32> fourccs) {
        for (const u32 fourcc : fourccs) path.outputs.push_back({code, find_pixel_format(fourcc)});
    };
    add(yuv422_code,
        {V4L2_PIX_FMT_YUYV, V4L2_PIX_FMT_YUV422P, V4L2_PIX_FMT_NV16, V4L2_PIX_FMT_NV61,
         V4L2_PIX_FMT_NV16M, V4L2_PIX_FMT_NV61M, V4L2_PIX_FMT_YVU422M, V4L2_PIX_FMT_GREY});
    if (!is_main) add(yuv422_code, {V4L2_PIX_FMT_XBGR32, V4L2_PIX_FMT_RGB565});
    add(yuv420_code, {V4L2_PIX_FMT_NV21, V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_NV21M, V4L2_PIX_FMT_NV12M,
                      V4L2_PIX_FMT_YUV420, V4L2_PIX_FMT_YVU420});
    if (is_main)
        for (const auto& [code, fourcc] : bayer_outputs) add(code, {fourcc});
    return path;
}

}  // namespace subdevsim::rkisp1
