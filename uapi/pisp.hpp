// The configuration and statistics of Raspberry Pi's PiSP, as far as the simulated blocks use them.
#pragma once

#include <linux/videodev2.h>

#include <array>
#include <cstddef>

#include "uapi/types.hpp"

namespace subdevsim::uapi::pisp {

inline constexpr u32 meta_fmt_fe_config = v4l2_fourcc('R', 'P', 'F', 'C');
inline constexpr u32 meta_fmt_fe_statistics = v4l2_fourcc('R', 'P', 'F', 'S');
inline constexpr u32 meta_fmt_be_config = v4l2_fourcc('R', 'P', 'B', 'C');

// Compression mode 1, by BayerOrder.
inline constexpr std::array<u32, 4> pix_fmt_compressed{
    v4l2_fourcc('P', 'C', '1', 'R'), v4l2_fourcc('P', 'C', '1', 'G'),
    v4l2_fourcc('P', 'C', '1', 'g'), v4l2_fourcc('P', 'C', '1', 'B')};
inline constexpr u32 pix_fmt_compressed_mono = v4l2_fourcc('P', 'C', '1', 'M');

// Gains and matrix weights have ten fraction bits.
inline constexpr u32 one = 1 << 10;

// How the hardware is to read or write memory. It knows nothing of a video node's format.
struct ImageLayout {
    enum Flag : u32 {
        depth_mask = 0x3,  // 8, 10, 12 or 16 bits
        depth_16 = 0x3,
        semi_planar = 0x10,
        planar = 0x20,
        sampling_422 = 0x100,
        sampling_420 = 0x200,
        swapped = 0x1000,
        shift_mask = 0xf0000,
        shift_1 = 0x10000,
        padded_to_32 = 0x100000,
        compression_mask = 0x3000000,
        compression_1 = 0x1000000,
        wallpaper = 0x20000000,
        three_channels = 0x40000000
    };

    u16 width;
    u16 height;
    u32 flags;
    u32 stride;
    u32 chroma_stride;
};

struct BlackLevel {
    std::array<u16, 4> levels;  // red, the green beside it, the other green, blue
    u16 output_level;
    u16 unused;
};

struct Compression {
    u16 offset;
    u8 unused;
    u8 mode;
};

struct Window {
    u16 left;
    u16 top;
    u16 width;
    u16 height;
};

struct FrontEndConfig {
    enum Block : u32 {
        input_block = 0x1,
        alignment_block = 0x8,
        statistics_crop_block = 0x20,
        decimation_block = 0x40,
        black_level_block = 0x80,
        awb_block = 0x200,
        luminance_block = 0x400,
        agc_block = 0x1000,
        // These are those of branch 0. The next four bits are those of branch 1.
        crop_block = 0x10000,
        downscale_block = 0x20000,
        compression_block = 0x40000,
        output_block = 0x80000,
        branch_blocks = 0xf0000
    };
    static constexpr u32 regions_changed = 0x2;

    struct Luminance {
        std::array<u16, 3> gains;
        u8 takes_maximum;
        u8 unused;
    };
    struct Agc {
        Window first_zone;
        std::array<u8, 128> weights;  // four bits for each of 16x16 zones
        Window first_row;
        u8 row_shift;
        u8 region_shift;
        u16 unused;
    };
    struct Awb {
        Window first_zone;
        u8 shift;
        std::array<u8, 3> unused;
        std::array<std::array<u16, 2>, 3> limits;  // the lowest and highest of each colour
    };
    struct Branch {
        Window crop;
        std::array<u8, 8> ratios;
        u16 scaled_width;
        u16 scaled_height;
        Compression compression;
        ImageLayout output;
        std::array<u8, 8> unused;
    };

    std::array<u8, 36> addresses;
    u32 enabled;
    u8 bayer_order;
    std::array<u8, 3> unused_0;
    u8 streaming;
    std::array<u8, 3> unused_1;
    ImageLayout input;
    std::array<u8, 144> unused_2;
    BlackLevel alignment;
    u32 unused_3;
    Window statistics_crop;
    u32 unused_4;
    BlackLevel black_level;  // only for the statistics
    Luminance luminance;
    std::array<u8, 40> unused_5;
    Agc agc;
    Awb awb;
    std::array<u8, 20> unused_6;
    std::array<Window, 4> regions;
    std::array<u8, 8> unused_7;
    std::array<Branch, 2> branches;
    u32 changed;  // blocks
    u32 changed_extras;

    bool has(Block block, u32 branch = 0) const { return (enabled & block << 4 * branch) != 0; }
};
static_assert(offsetof(FrontEndConfig, alignment) == 208 && offsetof(FrontEndConfig, agc) == 296 &&
              offsetof(FrontEndConfig, branches) == 528 && sizeof(FrontEndConfig) == 632);

struct Statistics {
    struct Colors {
        std::array<u32, 3> sums;
        u32 counted;
    };
    struct Luminance {
        u64 sum;
        u32 counted;
        u32 unused;
    };

    std::array<Colors, 1024> awb_zones;
    std::array<Colors, 4> awb_regions;
    std::array<u32, 512> row_sums;
    std::array<u32, 1024> histogram;
    std::array<Luminance, 4> agc_regions;
    std::array<u64, 68> focus;
};
static_assert(offsetof(Statistics, histogram) == 18496 && sizeof(Statistics) == 23200);

struct BackEndConfig {
    enum BayerBlock : u32 {
        bayer_input = 0x1,
        decompression_block = 0x2,
        tdn_input = 0x10,
        tdn_output = 0x100,
        black_level_block = 0x400,
        stitch_input = 0x800,
        stitch_output = 0x8000,
        gains_block = 0x10000,
        shading_block = 0x40000
    };
    enum RgbBlock : u32 {
        rgb_input = 0x1,
        matrix_block = 0x2,
        saturation_block = 0x4,
        gamma_block = 0x100,
        // The bit after each of these is that of output 1.
        conversion_block = 0x200,
        output_block = 0x40000
    };

    struct Shading {
        u16 step_x;  // cells for each pixel, with 18 fraction bits
        u16 step_y;
        std::array<u32, size_t{33} * 33> points;  // ten bits for each colour, and two for a range
    };
    struct Matrix {
        std::array<std::int16_t, 9> weights;
        u16 unused;
        std::array<s32, 3> offsets;  // levels, with ten fraction bits
    };
    struct Output {
        static constexpr u8 mirrored = 1;
        static constexpr u8 upside_down = 2;

        ImageLayout layout;
        u8 transform;
        std::array<u8, 3> unused;
        std::array<std::array<u16, 2>, 2> limits;  // of the first channel, and of the other two
    };
    // The arrays of two have an entry for each output.
    struct Tile {
        std::array<u8, 12> unused_0;
        Window input;
        std::array<u8, 16> unused_1;
        u32 shading_x;
        u32 shading_y;
        std::array<u8, 8> unused_2;
        std::array<u16, 2> crop_left, crop_right, crop_top, crop_bottom;
        std::array<u8, 64> unused_3;
        std::array<u16, 2> output_width, output_height;
        std::array<u8, 20> unused_4;
    };

    std::array<u8, 112> addresses;
    u32 bayer_enabled;
    u32 rgb_enabled;
    u8 bayer_order;
    std::array<u8, 3> unused_0;
    ImageLayout input;
    Compression decompression;
    std::array<u8, 48> unused_1;
    ImageLayout tdn_layout;
    std::array<u8, 12> unused_2;
    BlackLevel black_level;
    u32 unused_3;
    ImageLayout stitch_layout;
    std::array<u8, 28> unused_4;
    Shading shading;
    std::array<u16, 3> gains;
    std::array<u8, 610> unused_5;
    Matrix matrix;
    std::array<u8, 3> saturation_shifts;
    std::array<u8, 305> unused_6;
    std::array<u32, 64> gamma;  // a segment's first level, and above it its rise
    std::array<Matrix, 2> conversions;
    std::array<u8, 408> unused_7;
    std::array<Output, 2> outputs;
    std::array<u8, 96> unused_8;
    std::array<Tile, 64> tiles;
    u32 tile_count;

    bool has(BayerBlock block) const { return (bayer_enabled & block) != 0; }
    bool has(RgbBlock block, u32 output = 0) const { return (rgb_enabled & block << output) != 0; }
};
static_assert(offsetof(BackEndConfig, shading) == 280 && offsetof(BackEndConfig, matrix) == 5256 &&
              offsetof(BackEndConfig, gamma) == 5596 && offsetof(BackEndConfig, outputs) == 6324 &&
              offsetof(BackEndConfig, tiles) == 6476 && sizeof(BackEndConfig) == 16720);

}  // namespace subdevsim::uapi::pisp
