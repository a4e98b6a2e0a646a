// The formats that a pattern of samples describes.
#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "drivers/pixels/sample_pattern.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim {
namespace patterns {
namespace {

using enum PixelFamily;
using enum RowOrder::Kind;

struct Row {
    std::string_view name;
    const char* description;
    PixelFamily family;
    std::string_view pattern;
    Size subsampling{1, 1};
    u32 memory_planes = 1;
    RowOrder order{};
};

constexpr std::string_view nv12 = "y8 | u8 v8";
constexpr std::string_view p010 = "_6 y10 | _6 u10 _6 v10";
constexpr std::string_view p012 = "_4 y12 | _4 u12 _4 v12";
constexpr std::string_view nv15 = "y10 y10 y10 y10 | u10 v10 u10 v10";
constexpr std::string_view nv15_be = ">y10 y10 y10 y10 | u10 v10 u10 v10";

constexpr Row table[] = {
    {"RGB1", "8-bit RGB 3-3-2", rgb, "b2 g3 r3"},
    {"R444", "16-bit A/XRGB 4-4-4-4", rgb, "b4 g4 r4 a4"},
    {"AR12", "16-bit ARGB 4-4-4-4", rgb, "b4 g4 r4 a4"},
    {"XR12", "16-bit XRGB 4-4-4-4", rgb, "b4 g4 r4 a4"},
    {"RA12", "16-bit RGBA 4-4-4-4", rgb, "a4 b4 g4 r4"},
    {"RX12", "16-bit RGBX 4-4-4-4", rgb, "a4 b4 g4 r4"},
    {"AB12", "16-bit ABGR 4-4-4-4", rgb, "r4 g4 b4 a4"},
    {"XB12", "16-bit XBGR 4-4-4-4", rgb, "r4 g4 b4 a4"},
    {"GA12", "16-bit BGRA 4-4-4-4", rgb, "a4 r4 g4 b4"},
    {"BX12", "16-bit BGRX 4-4-4-4", rgb, "a4 r4 g4 b4"},
    {"AR15", "16-bit ARGB 1-5-5-5", rgb, "b5 g5 r5 a1"},
    {"XR15", "16-bit XRGB 1-5-5-5", rgb, "b5 g5 r5 a1"},
    {"RA15", "16-bit RGBA 5-5-5-1", rgb, "a1 b5 g5 r5"},
    {"RX15", "16-bit RGBX 5-5-5-1", rgb, "a1 b5 g5 r5"},
    {"AB15", "16-bit ABGR 1-5-5-5", rgb, "r5 g5 b5 a1"},
    {"XB15", "16-bit XBGR 1-5-5-5", rgb, "r5 g5 b5 a1"},
    {"BA15", "16-bit BGRA 5-5-5-1", rgb, "a1 r5 g5 b5"},
    {"BX15", "16-bit BGRX 5-5-5-1", rgb, "a1 r5 g5 b5"},
    {"AR15-BE", "16-bit ARGB 1-5-5-5 BE", rgb, ">a1 r5 g5 b5"},
    {"XR15-BE", "16-bit XRGB 1-5-5-5 BE", rgb, ">a1 r5 g5 b5"},
    {"BGRH", "18-bit BGRX 6-6-6-14", rgb, ">b6 g6 r6 _14"},
    {"RX30", "32-bit RGBX 10-10-10-2", rgb, "a2 b10 g10 r10"},
    {"RA30", "32-bit RGBA 10-10-10-2", rgb, "a2 b10 g10 r10"},
    {"AR30", "32-bit ARGB 2-10-10-10", rgb, "b10 g10 r10 a2"},
    {"B312", "12-bit Depth BGR", rgb, "_4 b12 _4 g12 _4 r12"},
    {"B412", "12-bit Depth BGRA", rgb, "_4 b12 _4 g12 _4 r12 _4 a12"},

    {"Y04", "4-bit Greyscale", grey, "_4 y4"},
    {"Y06", "6-bit Greyscale", grey, "_2 y6"},
    {"Y012", "12-bit Greyscale (bits 15-4)", grey, "_4 y12"},
    {"Y16 -BE", "16-bit Greyscale BE", grey, ">y16"},
    {"Y10B", "10-bit Greyscale (Packed)", grey, ">y10 y10 y10 y10"},
    {"Y8I", "Interleaved 8-bit Greyscale", grey, "y8 w8"},
    {"Y12I", "Interleaved 12-bit Greyscale", grey, "y12 w12"},
    {"Z16", "16-bit Depth", grey, "y16"},
    {"INZI", "Planar 10:16 Greyscale Depth", grey, "y10 _6 | w16"},
    {"CNF4", "4-bit Depth Confidence (Packed)", grey, "y4 y4"},

    {"HSV3", "24-bit HSV 8-8-8", hsv, "h8 s8 v8"},
    {"HSV4", "32-bit XHSV 8-8-8-8", hsv, "a8 h8 s8 v8"},

    {"Y444", "16-bit A/XYUV 4-4-4-4", yuv, "v4 u4 y4 a4"},
    {"YUVO", "16-bit A/XYUV 1-5-5-5", yuv, "v5 u5 y5 a1"},
    {"YUVP", "16-bit YUV 5-6-5", yuv, "v5 u6 y5"},
    {"YUV3", "24-bit YUV 4:4:4 8-8-8", yuv, "y8 u8 v8"},
    {"YUV4", "32-bit A/XYUV 8-8-8-8", yuv, "a8 y8 u8 v8"},
    {"AYUV", "32-bit AYUV 8-8-8-8", yuv, "a8 y8 u8 v8"},
    {"XYUV", "32-bit XYUV 8-8-8-8", yuv, "a8 y8 u8 v8"},
    {"VUYA", "32-bit VUYA 8-8-8-8", yuv, "v8 u8 y8 a8"},
    {"VUYX", "32-bit VUYX 8-8-8-8", yuv, "v8 u8 y8 a8"},
    {"Y312", "12-bit YUV 4:4:4 Packed", yuv, "_4 y12 _4 u12 _4 v12"},
    {"YYUV", "YYUV 4:2:2", yuv, "y8 y8 u8 v8", {2, 1}},
    {"Y210", "10-bit YUYV Packed", yuv, "_6 y10 _6 u10 _6 y10 _6 v10", {2, 1}},
    {"Y212", "12-bit YUYV Packed", yuv, "_4 y12 _4 u12 _4 y12 _4 v12", {2, 1}},
    {"Y216", "16-bit YUYV Packed", yuv, "y16 u16 y16 v16", {2, 1}},
    {"Y41P", "YUV 4:1:1 (Packed)", yuv, "u8 y8 v8 y8 u8 y8 v8 y8 y8 y8 y8 y8", {4, 1}},
    {"UV8", "8-bit Chrominance UV 4-4", yuv, "u8 v8", {2, 1}},
    {"411P", "Planar YUV 4:1:1", yuv, "y8 | u8 | v8", {4, 1}},
    {"YUV9", "Planar YUV 4:1:0", yuv, "y8 | u8 | v8", {4, 4}},
    {"YVU9", "Planar YVU 4:1:0", yuv, "y8 | v8 | u8", {4, 4}},
    {"P010", "10-bit Y/UV 4:2:0", yuv, p010, {2, 2}},
    {"P012", "12-bit Y/UV 4:2:0", yuv, p012, {2, 2}},
    {"PM12", "12-bit Y/UV 4:2:0 (N-C)", yuv, p012, {2, 2}, 2},
    {"M420", "YUV 4:2:0 (M420)", yuv, nv12, {2, 2}, 1, {chroma_inline}},
    {"VT12", "Y/UV 4:2:0 (4x4 Linear)", yuv, nv12, {2, 2}, 1, {tiles, 4, 4}},
    {"HM12", "Y/UV 4:2:0 (16x16 Linear)", yuv, nv12, {2, 2}, 1, {tiles, 16, 16}},
    {"ST12", "Y/UV 4:2:0 (32x32 Linear)", yuv, nv12, {2, 2}, 1, {tiles, 32, 32}},
    {"AT12", "NV12 (8x128 Linear)", yuv, nv12, {2, 2}, 1, {tiles, 8, 128}},
    {"NA12", "NV12M (8x128 Linear)", yuv, nv12, {2, 2}, 2, {tiles, 8, 128}},
    {"VM12", "Y/UV 4:2:0 (16x16 MB, N-C)", yuv, nv12, {2, 2}, 2, {tiles, 16, 16}},
    {"TM12", "Y/UV 4:2:0 (64x32 MB, N-C)", yuv, nv12, {2, 2}, 2, {z_tiles, 64, 32}},
    {"MM21", "Mediatek 8-bit Block Format", yuv, nv12, {2, 2}, 2, {tiles, 16, 32, 16}},
    {"T010", "10-bit Y/UV 4:2:0 (4x4 Linear)", yuv, p010, {2, 2}, 1, {tiles, 8, 4}},
    {"VT15", "10-bit Y/UV 4:2:0 (4x4 Linear)", yuv, nv15, {2, 2}, 1, {tiles, 5, 4}},
    {"AX12-BE", "10-bit NV12 (8x128 Linear, BE)", yuv, nv15_be, {2, 2}, 1, {tiles, 8, 128}},
    {"NT12-BE", "10-bit NV12M (8x128 Linear, BE)", yuv, nv15_be, {2, 2}, 2, {tiles, 8, 128}},
};

std::string bus_names(const Row& row, u32 depth) {
    if (row.family == grey) return fmt::format("Y{}_", std::max(depth, 8U));
    if (row.name == "UV8") return "UV8";
    return row.family == rgb ? any_rgb_bus : row.family == yuv ? any_yuv_bus : "AHSV";
}

}  // namespace
}  // namespace patterns

std::vector<PixelFormat> pattern_formats() {
    static std::deque<SamplePattern> layouts;
    std::vector<PixelFormat> formats;
    formats.reserve(std::size(patterns::table));
    for (const patterns::Row& row : patterns::table) {
        const SamplePattern& layout =
            layouts.emplace_back(row.family, row.pattern, row.subsampling, row.order);
        formats.push_back({uapi::fourcc_named(row.name), row.description, row.family,
                           layout.depth(), &layout, patterns::bus_names(row, layout.depth()),
                           row.memory_planes});
    }
    return formats;
}

}  // namespace subdevsim
