// The codes, sizes and pixel formats that the driver's entities share.
#pragma once

#include <vector>

#include "drivers/pixels/format.hpp"
#include "drivers/pixels/pixel_format.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim::rkisp1 {

inline constexpr Size default_size{800, 600};
inline constexpr SizeRange input_sizes{{32, 32}, {4416, 3312}};
inline constexpr u32 default_input_code = MEDIA_BUS_FMT_SRGGB10_1X10;
inline constexpr u32 yuv422_code = MEDIA_BUS_FMT_YUYV8_2X8;
inline constexpr u32 yuv420_code = MEDIA_BUS_FMT_YUYV8_1_5X8;
inline constexpr Format default_yuv_format{
    yuv422_code,
    default_size,
    V4L2_FIELD_NONE,
    {V4L2_COLORSPACE_SRGB, V4L2_XFER_FUNC_SRGB, V4L2_YCBCR_ENC_601, V4L2_QUANTIZATION_LIM_RANGE}};

// What the ISP takes, and what it gives.
std::vector<u32> input_codes();
std::vector<u32> output_codes();
bool is_bayer(u32 code);

// The nearest format for a sink pad, with its colorimetry spelled out.
Format sink_format(const Format& wanted, const std::vector<u32>& codes, u32 default_code);
Rect fitted_crop(const Rect& wanted, const Rect& bounds);

// The main path or the self path: a resizer, and the DMA engine behind it.
struct Path {
    struct Output {
        u32 code;  // on the resizer's source pad
        const PixelFormat* pixel;
    };

    // Takes the key `path`.
    static Path read(Setting& entity);

    bool takes_bayer;
    SizeRange sizes;
    std::vector<Output> outputs;  // those of one code are together
};

}  // namespace subdevsim::rkisp1
