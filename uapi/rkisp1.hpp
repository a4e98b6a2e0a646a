// The parameters and statistics of Rockchip's ISP1, as far as the simulated one uses them.
#pragma once

#include <linux/videodev2.h>

#include <array>
#include <cstddef>

#include "uapi/types.hpp"

namespace subdevsim::uapi::rkisp1 {

// Exposure and the histogram split their windows into this many zones each way.
inline constexpr u32 zones_across = 5;
inline constexpr u32 histogram_bins = 16;
inline constexpr u32 gamma_points = 17;

struct Window {
    u16 left, top, width, height;
};

struct BlackLevel {
    u8 is_measured;
    u8 measurement[19];
    std::int16_t red, green_by_red, green_by_blue, blue;  // of 12 bits
};
static_assert(sizeof(BlackLevel) == 28 && offsetof(BlackLevel, red) == 20);

// Each has 2 whole bits and 8 of fraction.
struct AwbGains {
    u16 red, green_by_red, blue, green_by_blue;
};

struct CrossTalk {
    u16 weights[3][3];  // signed, with 4 whole bits and 7 of fraction
    u16 offsets[3];     // signed, of 12 bits
};
static_assert(sizeof(CrossTalk) == 24);

struct OutputGamma {
    u32 is_equidistant;
    u16 levels[34];  // of 10 bits; later revisions have more points
};
static_assert(sizeof(OutputGamma) == 72);

enum AwbMode : u32 { awb_rgb = 1, awb_ycbcr };

struct AwbMeasurement {
    Window window;
    u32 mode;
    u8 max_luma, min_luma;
    u8 unused[5];
    u8 has_max_luma;
};
static_assert(sizeof(AwbMeasurement) == 20 && offsetof(AwbMeasurement, has_max_luma) == 19);

enum HistogramMode : u32 {
    histogram_off,
    histogram_rgb,
    histogram_red,
    histogram_green,
    histogram_blue,
    histogram_luma
};

struct HistogramMeasurement {
    u32 mode;
    u8 step;  // between the pixels that count, each way
    u8 padding;
    Window window;
    u8 weights[82];  // in sixteenths, for each zone
};
static_assert(sizeof(HistogramMeasurement) == 96 && offsetof(HistogramMeasurement, weights) == 14);

enum ExposureMode : u32 { exposure_luma, exposure_rgb_mean };

struct ExposureMeasurement {
    u32 mode;
    u32 stops_after_one_frame;
    Window window;
};
static_assert(sizeof(ExposureMeasurement) == 16);

// The fixed format starts with three masks, which have a bit for each module.
inline constexpr u32 fixed_params_size = 3048;

struct FixedHeader {
    u32 switched;
    u32 enabled;
    u32 configured;
};

// The extensible format is this header, and then blocks that each start with a header too.
inline constexpr u32 meta_fmt_ext_params = v4l2_fourcc('R', 'K', '1', 'E');
inline constexpr u32 ext_params_size = 4400;
inline constexpr u32 ext_params_version = 1;

struct ExtHeader {
    u32 version;
    u32 data_size;
};

struct BlockHeader {
    u16 type;
    u16 flags;
    u32 size;
};
inline constexpr u16 block_disable = 1;
inline constexpr u16 block_enable = 2;

// By type, and with the header.
inline constexpr std::array<u32, 20> block_sizes{40, 104, 120,  16, 56,  16, 32, 80, 80,  16,
                                                 16, 24,  2392, 32, 104, 24, 48, 24, 584, 584};

// Where a module is in each of the two formats.
struct Module {
    u32 fixed_bit;
    u32 fixed_offset;
    u16 block_type;
};
inline constexpr Module black_level_module{1U << 1, 272, 0};
inline constexpr Module awb_gains_module{1U << 5, 2792, 3};
inline constexpr Module cross_talk_module{1U << 8, 2850, 6};
inline constexpr Module output_gamma_module{1U << 9, 2876, 7};
inline constexpr Module awb_module{1U << 12, 12, 13};
inline constexpr Module histogram_module{1U << 3, 32, 14};
inline constexpr Module exposure_module{1U << 14, 128, 15};

inline constexpr u32 has_awb = 1;
inline constexpr u32 has_exposure = 2;
inline constexpr u32 has_histogram = 8;

struct Statistics {
    u32 measured;
    u32 unused_frame_id;
    u32 white_pixels;
    std::array<u8, 3> white_means;  // Y, Cb and Cr, or green, blue and red
    u8 padding;
    u8 exposure_means[81];
    u8 black_level_and_focus[35];
    u32 histogram[32];  // of 20 bits, of which 4 are a fraction
};
static_assert(sizeof(Statistics) == 260 && offsetof(Statistics, exposure_means) == 16 &&
              offsetof(Statistics, histogram) == 132);

}  // namespace subdevsim::uapi::rkisp1
