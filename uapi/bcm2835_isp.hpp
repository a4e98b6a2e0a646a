// What the Raspberry Pi 4's ISP exchanges with programs: controls in, and statistics out.
#pragma once

#include <linux/videodev2.h>

#include <cstddef>

#include "uapi/types.hpp"

namespace subdevsim::uapi::bcm2835 {

inline constexpr u32 meta_fmt_statistics = v4l2_fourcc('B', 'S', 'T', 'A');

// Each of these is an array of bytes that holds one structure.
inline constexpr u32 cid_matrix = V4L2_CID_USER_BASE + 0x10e1;
inline constexpr u32 cid_lens_shading = cid_matrix + 1;
inline constexpr u32 cid_black_level = cid_matrix + 2;
inline constexpr u32 cid_green_equalisation = cid_matrix + 3;
inline constexpr u32 cid_gamma = cid_matrix + 4;
inline constexpr u32 cid_denoise = cid_matrix + 5;
inline constexpr u32 cid_sharpen = cid_matrix + 6;
inline constexpr u32 cid_defective_pixels = cid_matrix + 7;
inline constexpr u32 cid_color_denoise = cid_matrix + 8;

// Red balance, blue balance and digital gain are in thousandths.
inline constexpr s32 unit_gain = 1000;

struct Ratio {
    s32 numerator;
    u32 denominator;
};

struct Matrix {
    u32 enabled;
    Ratio weights[3][3];
    s32 offsets[3];
};
static_assert(sizeof(Matrix) == 88 && offsetof(Matrix, offsets) == 76);

struct LensShading {
    u32 enabled;
    u32 grid[4];
    s32 table_fd;  // a dma-buf of the program's
    u32 layout[3];
};
static_assert(sizeof(LensShading) == 36 && offsetof(LensShading, table_fd) == 20);

struct BlackLevel {
    u32 enabled;
    u16 levels[3];  // red, green and blue, in 16 bits
};
static_assert(sizeof(BlackLevel) == 12);

struct Gamma {
    static constexpr size_t points = 33;

    u32 enabled;
    u16 in[points];
    u16 out[points];
};
static_assert(sizeof(Gamma) == 136 && offsetof(Gamma, out) == 70);

// Statistics are of levels with this many bits.
inline constexpr u32 level_bits = 13;
inline constexpr u32 histogram_bits = 7;

struct Region {
    u32 counted;
    u32 uncounted;
    u64 sums[3];
};

// Both arrays are by filter, and then by whether a sample lay above the noise threshold.
struct FocusRegion {
    u64 contrast[2][2];
    u32 samples[2][2];
};

struct Statistics {
    u32 version;
    u32 size;
    u32 histograms[2][3][1 << histogram_bits];
    Region white_balance[16 * 12];
    Region floating[16];
    Region exposure[16];
    FocusRegion focus[4 * 3];
};
static_assert(sizeof(Statistics) == 10824 && offsetof(Statistics, white_balance) == 3080 &&
              offsetof(Statistics, exposure) == 9736 && offsetof(Statistics, focus) == 10248);

}  // namespace subdevsim::uapi::bcm2835
