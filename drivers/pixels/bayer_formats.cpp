#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "drivers/pixels/pisp_compression.hpp"
#include "drivers/pixels/pixel_layout.hpp"
#include "drivers/pixels/raw_groups.hpp"
#include "uapi/pisp.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

struct RawBytes {
    using Pixel = u16;
    static constexpr PlaneShape shape{1, 1};

    static void pack(const u16* __restrict in, u8* __restrict out, size_t width) {
        for (size_t x = 0; x < width; ++x) out[x] = static_cast<u8>(in[x]);
    }
    static void unpack(const u8* __restrict in, u16* __restrict out, size_t width) {
        std::copy_n(in, width, out);
    }
};

// Each sample lies in the low bits of a little-endian word.
template <u32 Depth>
struct RawWords {
    using Pixel = u16;
    static constexpr PlaneShape shape{1, 2};

    static void pack(const u16* in, u8* out, size_t width) { std::memcpy(out, in, 2 * width); }
    static void unpack(const u8* in, u16* out, size_t width) {
        constexpr u16 mask = (1U << Depth) - 1;
        std::memcpy(out, in, 2 * width);
        for (u16& level : std::span(out, width)) level &= mask;
    }
};

// The four formats that differ only in their order.
struct BayerFormats {
    std::array<u32, 4> fourccs;  // by BayerOrder
    u32 depth;
    const PixelLayout* layout;
    std::string_view bus_suffix;
    std::string_view remark;
};

#define ALL_ORDERS(suffix)                                                               \
    {V4L2_PIX_FMT_SRGGB##suffix, V4L2_PIX_FMT_SGRBG##suffix, V4L2_PIX_FMT_SGBRG##suffix, \
     V4L2_PIX_FMT_SBGGR##suffix}

constexpr BayerFormats bayer_table[] = {
    {ALL_ORDERS(8), 8, &row_by_row<RawBytes>, "8_", ""},
    {ALL_ORDERS(10), 10, &row_by_row<RawWords<10>>, "10_1X", ""},
    {ALL_ORDERS(10P), 10, &row_by_row<RawGroups<Csi2Group<10>>>, "10_1X", " Packed"},
    {ALL_ORDERS(10ALAW8), 8, &row_by_row<RawBytes>, "10_ALAW", " (A-law)"},
    {ALL_ORDERS(10DPCM8), 8, &row_by_row<RawBytes>, "10_DPCM", " (DPCM)"},
    {ALL_ORDERS(12), 12, &row_by_row<RawWords<12>>, "12_", ""},
    {ALL_ORDERS(12P), 12, &row_by_row<RawGroups<Csi2Group<12>>>, "12_", " Packed"},
    {ALL_ORDERS(14), 14, &row_by_row<RawWords<14>>, "14_", ""},
    {ALL_ORDERS(14P), 14, &row_by_row<RawGroups<Csi2Group<14>>>, "14_", " Packed"},
    {ALL_ORDERS(16), 16, &row_by_row<RawWords<16>>, "16_", ""},
};

#undef ALL_ORDERS

}  // namespace

std::vector<PixelFormat> bayer_formats() {
    constexpr std::string_view cells[] = {"RGGB", "GRBG", "GBRG", "BGGR"};
    std::vector<PixelFormat> formats;
    for (const BayerFormats& row : bayer_table) {
        for (u8 order = 0; order < 4; ++order) {
            const std::string_view cell = cells[order];
            formats.push_back({row.fourccs[order],
                               fmt::format("{0}-bit Bayer {1}{1}/{2}{2}{3}", row.depth,
                                           cell.substr(0, 2), cell.substr(2), row.remark),
                               PixelFamily::bayer, row.depth, row.layout,
                               fmt::format("S{}{}", cell, row.bus_suffix), 1,
                               uapi::BayerOrder{order}});
        }
    }
    constexpr u32 ipu3_fourccs[] = {V4L2_PIX_FMT_IPU3_SRGGB10, V4L2_PIX_FMT_IPU3_SGRBG10,
                                    V4L2_PIX_FMT_IPU3_SGBRG10, V4L2_PIX_FMT_IPU3_SBGGR10};
    for (u8 order = 0; order < 4; ++order)
        formats.push_back({ipu3_fourccs[order],
                           fmt::format("10-bit bayer {} IPU3 Packed", cells[order]),
                           PixelFamily::bayer, 10, &row_by_row<RawGroups<Ipu3Group>>,
                           fmt::format("S{}10_1X", cells[order]), 1, uapi::BayerOrder{order}});
    for (u8 order = 0; order < 4; ++order) {
        const std::string_view cell = cells[order];
        formats.push_back(
            {uapi::pisp::pix_fmt_compressed[order],
             fmt::format("PiSP 8b {0}{0}/{1}{1} mode1 compr", cell.substr(0, 2), cell.substr(2)),
             PixelFamily::bayer, 16, &row_by_row<RawGroups<PispGroup>>, fmt::format("S{}16_", cell),
             1, uapi::BayerOrder{order}});
        formats.back().is_lossy = true;
    }
    return formats;
}

}  // namespace subdevsim
