#include "drivers/settings/default_formats.hpp"

#include "drivers/base/text.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim {
namespace {

constexpr std::string_view capture_fourccs =
    "RGB3 BGR3 RGBP BA24 XR24 YUYV UYVY YVYU VYUY NV12 NV21 NV16 YU12 NM12 YM12 "
    "GREY Y10 Y12 Y14 Y16 RGGB GRBG GBRG BA81 RG10 BA10 GB10 BG10 pRAA pgAA pGAA pBAA "
    "aRA8 agA8 aGA8 aBA8 bRA8 BD10 bGA8 bBA8 RG12 BA12 GB12 BG12 pRCC pgCC pGCC pBCC "
    "RG14 GR14 GB14 BG14 pREE pgEE pGEE pBEE RG16 GR16 GB16 BYR2";
constexpr std::string_view output_fourccs =
    "RGB3 BGR3 RGBP BA24 XR24 YUYV UYVY RGGB GRBG GBRG BA81 RG10 BA10 GB10 BG10 "
    "aRA8 agA8 aGA8 aBA8 bRA8 BD10 bGA8 bBA8 RG12 BA12 GB12 BG12 "
    "RG14 GR14 GB14 BG14 RG16 GR16 GB16 BYR2";

std::vector<const PixelFormat*> formats_named(std::string_view names) {
    std::vector<const PixelFormat*> formats;
    for (const std::string_view name : split(names, ' '))
        formats.push_back(find_pixel_format(uapi::fourcc_named(name)));
    return formats;
}

}  // namespace

const std::vector<const PixelFormat*>& default_formats(bool output) {
    static const auto of_captures = formats_named(capture_fourccs);
    static const auto of_outputs = formats_named(output_fourccs);
    return output ? of_outputs : of_captures;
}

}  // namespace subdevsim
