#include <fmt/core.h>

#include <array>

#include "drivers/pixels/pisp_compression.hpp"
#include "drivers/pixels/pixel_layout.hpp"
#include "drivers/pixels/raw_groups.hpp"
#include "uapi/pixel_formats.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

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
    constexpr const PixelLayout* pisp_layouts[] = {&row_by_row<RawGroups<PispGroup>>,
                                                   &row_by_row<RawGroups<PispCompandedGroup>>};
    for (const u32 mode : {1U, 2U}) {
        for (u8 order = 0; order < 4; ++order) {
            const std::string_view cell = cells[order];
            formats.push_back({uapi::fourcc_named(fmt::format("PC{}{}", mode, "RGgB"[order])),
                               fmt::format("PiSP 8b {0}{0}/{1}{1} mode{2} compr", cell.substr(0, 2),
                                           cell.substr(2), mode),
                               PixelFamily::bayer, 16, pisp_layouts[mode - 1],
                               fmt::format("S{}16_", cell), 1, uapi::BayerOrder{order}});
            formats.back().is_lossy = true;
        }
    }
    return formats;
}

}  // namespace subdevsim
