// The ImgU's parameter and statistics buffers, as far as they are simulated. Linux keeps their
// header in its staging tree, so distributions do not install it.
#pragma once

#include <linux/videodev2.h>

#include <array>
#include <cstddef>

#include "uapi/types.hpp"

namespace subdevsim::uapi::ipu3 {

inline constexpr u32 meta_fmt_parameters = v4l2_fourcc('i', 'p', '3', 'p');
inline constexpr u32 meta_fmt_statistics = v4l2_fourcc('i', 'p', '3', 's');
inline constexpr u32 cid_pipe_mode = V4L2_CID_USER_BASE + 0x10c1;

// The bits of `use_accelerators`.
inline constexpr u32 use_noise_reduction = 1U << 0;  // which has the white balance gains
inline constexpr u32 use_matrix = 1U << 3;
inline constexpr u32 use_gamma = 1U << 4;
inline constexpr u32 use_shading = 1U << 7;
inline constexpr u32 use_defect_correction = 1U << 19;
inline constexpr u32 use_awb_filter = 1U << 22;
inline constexpr u32 use_focus = 1U << 24;
inline constexpr u32 use_awb = 1U << 25;
// A bit of `use_memories`.
inline constexpr u32 use_black_level = 1U << 4;

// Levels have 13 bits.
inline constexpr u16 white = 8191;

template <class Value>
struct PerChannel {
    Value green_red;
    Value red;
    Value blue;
    Value green_blue;
};

struct MatrixRow {
    std::array<std::int16_t, 3> weights;
    std::int16_t offset;
};
using ColorMatrix = std::array<MatrixRow, 3>;

inline constexpr u32 gamma_enable = 1;
inline constexpr size_t gamma_entries = 256;

struct Gamma {
    u32 control;
    std::array<u8, 28> padding;
    std::array<u16, gamma_entries> table;
};

struct Grid {
    u8 columns;
    u8 rows;
    u16 cell_size;
    u16 x_start;  // the high four bits of each start are flags
    u16 y_start;
    u16 x_end;
    u16 y_end;

    static constexpr u16 cell_size_of(u32 width_log2, u32 height_log2) {
        return static_cast<u16>(width_log2 | height_log2 << 3);
    }
    u32 cell_width_log2() const { return cell_size & 7U; }
    u32 cell_height_log2() const { return cell_size >> 3 & 7U; }
    u16 left() const { return x_start & 0xfff; }
    u16 top() const { return y_start & 0xfff; }
};

inline constexpr u16 awb_enable = 1U << 14;
inline constexpr u16 awb_includes_saturated = 1U << 15;

// A level above its limit is saturated.
struct AwbConfig {
    u16 green_red_limit;
    u16 red_limit;
    u16 green_blue_limit;
    u16 blue_limit_and_flags;
    Grid grid;
};

struct Parameters {
    u32 use_tables;
    u32 use_accelerators;
    u32 use_memories;
    PerChannel<u16> gains;
    std::array<u8, 152> skipped_0;
    ColorMatrix matrix;
    std::array<u8, 8> skipped_1;
    Gamma gamma;
    std::array<u8, 64> skipped_2;
    u8 shading_columns;
    std::array<u8, 35955> skipped_3;
    Grid awb_filter_grid;
    std::array<u8, 564> skipped_4;
    Grid focus_grid;
    std::array<u8, 20> skipped_5;
    AwbConfig awb;
    std::array<u8, 1896> skipped_6;
    PerChannel<u16> black_level;
    std::array<u8, 28> skipped_7;
};
static_assert(offsetof(Parameters, gains) == 12 && offsetof(Parameters, matrix) == 172 &&
              offsetof(Parameters, gamma.control) == 204 &&
              offsetof(Parameters, gamma.table) == 236 &&
              offsetof(Parameters, shading_columns) == 812 &&
              offsetof(Parameters, awb_filter_grid) == 36768 &&
              offsetof(Parameters, focus_grid) == 37344 &&
              offsetof(Parameters, awb.grid) == 37384 &&
              offsetof(Parameters, black_level) == 39292 && sizeof(Parameters) == 39328);

struct AwbCell {
    PerChannel<u8> means;
    u8 saturated_share;  // 255 is all
    std::array<u8, 3> padding;
};

struct Statistics {
    std::array<AwbCell, 10800> cells;  // row by row, each padded to a multiple of four
    std::array<u8, 38144> skipped_0;
    AwbConfig awb;
    std::array<u8, 972> skipped_1;
    u32 has_awb;
    std::array<u8, 124> skipped_2;
};
static_assert(sizeof(AwbCell) == 8 && offsetof(Statistics, awb) == 124544 &&
              offsetof(Statistics, has_awb) == 125536 && sizeof(Statistics) == 125664);

}  // namespace subdevsim::uapi::ipu3
