#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "drivers/pixels/pixel_layout.hpp"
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

// CSI-2 packing: the high bytes of a group of pixels, and then all their low bits.
template <u32 Depth>
struct Csi2Group {
    static constexpr u32 pixels = Depth == 12 ? 2 : 4;
    static constexpr u32 bytes = pixels * Depth / 8;
    static constexpr u32 low_bits = Depth - 8;
    static constexpr u32 low_mask = (1U << low_bits) - 1;

    static void pack(const u16* __restrict in, u8* __restrict out) {
        u32 low = 0;
        for (u32 i = 0; i < pixels; ++i) {
            out[i] = static_cast<u8>(in[i] >> low_bits);
            low |= (in[i] & low_mask) << i * low_bits;
        }
        for (u32 i = 0; i < bytes - pixels; ++i) out[pixels + i] = static_cast<u8>(low >> 8 * i);
    }
    static void unpack(const u8* __restrict in, u16* __restrict out) {
        u32 low = 0;
        for (u32 i = 0; i < bytes - pixels; ++i) low |= u32{in[pixels + i]} << 8 * i;
        for (u32 i = 0; i < pixels; ++i)
            out[i] = static_cast<u16>(u32{in[i]} << low_bits | (low >> i * low_bits & low_mask));
    }
};

// A row of such groups, of which the last is filled up with zeros.
template <class Group>
struct RawGroups {
    using Pixel = u16;
    static constexpr PlaneShape shape{Group::pixels, Group::bytes};

    static void pack(const u16* __restrict in, u8* __restrict out, size_t width) {
        const size_t whole = width / Group::pixels;
        for (size_t i = 0; i < whole; ++i)
            Group::pack(in + i * Group::pixels, out + i * Group::bytes);
        if (width % Group::pixels == 0) return;
        std::array<u16, Group::pixels> last{};
        std::copy_n(in + whole * Group::pixels, width % Group::pixels, last.begin());
        Group::pack(last.data(), out + whole * Group::bytes);
    }
    static void unpack(const u8* __restrict in, u16* __restrict out, size_t width) {
        const size_t whole = width / Group::pixels;
        for (size_t i = 0; i < whole; ++i)
            Group::unpack(in + i * Group::bytes, out + i * Group::pixels);
        if (width % Group::pixels == 0) return;
        std::array<u16, Group::pixels> last{};
        Group::unpack(in + whole * Group::bytes, last.data());
        std::copy_n(last.begin(), width % Group::pixels, out + whole * Group::pixels);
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
    return formats;
}

}  // namespace subdevsim
