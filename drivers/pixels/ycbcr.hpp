// Between RGB and Y'CbCr, one row at a time.
#pragma once

#include <algorithm>
#include <array>

#include "drivers/pixels/channel_mix.hpp"
#include "drivers/pixels/format.hpp"
#include "drivers/pixels/image.hpp"
#include "drivers/pixels/vectorized.hpp"

namespace subdevsim {

// The factors for a colorimetry's encoding and quantization.
struct YcbcrMatrix {
    struct Weights {  // in 256ths
        s16 red, green, blue;

        s32 of(s32 r, s32 g, s32 b) const { return red * r + green * g + blue * b; }
        // It rounds to the nearest level, and gives this one for black.
        ChannelMix around(s32 level) const {
            return {static_cast<s16>(4 * red), static_cast<s16>(4 * green),
                    static_cast<s16>(4 * blue), 1024 * level + 512};
        }
    };
    struct Inverse {  // in 65536ths
        s32 luma, cr_to_red, cb_to_green, cr_to_green, cb_to_blue;
    };

    explicit YcbcrMatrix(const Colorimetry& color);

    u8 black;
    Weights luma{}, cb{}, cr{};
    Inverse inverse{};
    bool is_limited_bt601;
};

// What the grey formats hold, by BT.601's weights.
inline u8 full_range_luma(u32 rgb) {
    return static_cast<u8>(
        (77 * (rgb >> 16 & 255) + 150 * (rgb >> 8 & 255) + 29 * (rgb & 255) + 128) >> 8);
}

void rgb_to_luma(const YcbcrMatrix& matrix, const u32* in, u8* out, size_t width);
// Each chroma sample serves `across` pixels, which is a power of 2.
void ycbcr_to_rgb(const YcbcrMatrix& matrix, const u8* y, const u8* cb, const u8* cr, u32 across,
                  u32* out, size_t width);

// Chroma is that of the mean of a block, which repeats the image's last row and column if it must.
// libyuv has this too, but rounds differently on each CPU.
template <u32 Across, u32 Down>
void rgb_to_chroma(const YcbcrMatrix& matrix, const Image& image, u32 top, u8* cb, u8* cr) {
    using Rows = std::array<const u32*, Down>;
    const auto convert = [](Rows in, size_t blocks, YcbcrMatrix by, u8* __restrict out_cb,
                            u8* __restrict out_cr) {
        constexpr u32 count = Across * Down;
        for (size_t block = 0; block < blocks; ++block) {
            u32 red_and_blue = 0, green = 0;
            for (const u32* row : in) {
                for (size_t x = 0; x < Across; ++x) {
                    red_and_blue += row[Across * block + x] & 0xff00ff;
                    green += row[Across * block + x] >> 8 & 255;
                }
            }
            const auto level = [&](YcbcrMatrix::Weights weights) {
                const s32 sum =
                    weights.of(static_cast<s32>(red_and_blue >> 16), static_cast<s32>(green),
                               static_cast<s32>(red_and_blue & 0xffff));
                return static_cast<u8>((static_cast<u32>(sum) + 0x8080 * count) / (256 * count));
            };
            out_cb[block] = level(by.cb);
            out_cr[block] = level(by.cr);
        }
    };

    const u32 width = image.size().width;
    const u32 whole = width / Across;
    Rows rows{};
    for (u32 y = 0; y < Down; ++y)
        rows[y] = image.row<u32>(std::min(top + y, image.size().height - 1));
    if constexpr (Across == 2)
        mix_block_channels({matrix.cb.around(128), matrix.cr.around(128)}, rows.front(),
                           rows.back(), {cb, cr}, whole);
    else
        vectorized([&] { convert(rows, whole, matrix, cb, cr); });
    if (width % Across == 0) return;

    std::array<std::array<u32, Across>, Down> last{};
    for (u32 y = 0; y < Down; ++y) {
        for (u32 x = 0; x < Across; ++x)
            last[y][x] = rows[y][std::min(whole * Across + x, width - 1)];
        rows[y] = last[y].data();
    }
    convert(rows, 1, matrix, cb + whole, cr + whole);
}

}  // namespace subdevsim
