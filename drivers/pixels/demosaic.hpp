#pragma once

#include <algorithm>
#include <vector>

#include "drivers/pixels/rows.hpp"

namespace subdevsim {

// Interpolates a Bayer image bilinearly, from the highest `Depth` bits of its samples.
template <int Depth>
class BilinearDemosaic {
    static_assert(Depth <= 14, "the sum of four samples must fit in 16 bits");

public:
    // The image has at least `Depth` bits.
    explicit BilinearDemosaic(const Rows& bayer)
        : width_(bayer.size().width), padded_(padded(bayer)), parity_(width_ + 1) {
        for (size_t x = 0; x < parity_.size(); x += 2) parity_[x] = 0xffff;
    }

    // Calls consume(x, red, green, blue) for each pixel of a row, in one vectorised loop.
    template <class Consume>
    void read_row(u32 y, Consume consume) {
        const Encoding encoding = padded_.encoding();
        const bool red_row = y % 2 == encoding.red_row();
        const u16* is_own = &parity_[encoding.red_column() ^ (red_row ? 0 : 1)];
        const u16* above = padded_.row<u16>(reflected(s64{y} - 1, padded_.size().height));
        const u16* here = padded_.row<u16>(y);
        const u16* below = padded_.row<u16>(reflected(s64{y} + 1, padded_.size().height));
        vectorized([&] {
            if (red_row)
                interpolate<true>(above, here, below, is_own, width_, consume);
            else
                interpolate<false>(above, here, below, is_own, width_, consume);
        });
    }

private:
    // The row's own colour, red or blue, lies in the columns where `is_own` has all bits set.
    template <bool RedRow, class Consume>
    static void interpolate(const u16* __restrict above, const u16* __restrict here,
                            const u16* __restrict below, const u16* __restrict is_own, size_t width,
                            Consume consume) {
        for (size_t x = 0; x < width; ++x) {
            const u16 mask = is_own[x];
            const auto pick = [mask](int if_own, int if_green) {
                return static_cast<u16>((if_own & mask) | (if_green & ~mask));
            };
            const auto sideways = static_cast<u16>(here[x] + here[x + 2]);
            const auto upright = static_cast<u16>(above[x + 1] + below[x + 1]);
            const auto cross = static_cast<u16>(sideways + upright);
            const auto corners =
                static_cast<u16>(above[x] + above[x + 2] + below[x] + below[x + 2]);
            const u16 own = pick(here[x + 1], sideways >> 1);
            const u16 green = pick(cross >> 2, here[x + 1]);
            const u16 other = pick(corners >> 2, upright >> 1);
            consume(x, RedRow ? own : other, green, RedRow ? other : own);
        }
    }

    // The input's depth is a constant, or the compiler would widen each sample to shift it.
    template <int From = 16>
    static void keep_top_bits(const u16* __restrict in, u16* __restrict out, size_t width,
                              int depth) {
        if constexpr (From > Depth)
            if (depth < From) return keep_top_bits<From - 1>(in, out, width, depth);
        for (size_t x = 0; x < width; ++x) out[x] = in[x] >> (From - Depth) & ((1 << Depth) - 1);
    }

    // Mirrors at the edges, which keeps the colour of a position.
    static u32 reflected(s64 at, u32 size) {
        if (at < 0) at = -at;
        if (at >= size) at = 2 * (s64{size} - 1) - at;
        return static_cast<u32>(std::clamp<s64>(at, 0, size - 1));
    }

    // With a spare sample at both ends of each row.
    static Rows padded(Rows bayer) {
        const u32 width = bayer.size().width;
        const Size size{width + 2, bayer.size().height};
        return Rows::painted<u16>(bayer.encoding(), size, [=](u32 y, u16* out) mutable {
            const u16* in = bayer.row<u16>(y);
            vectorized([&] { keep_top_bits(in, out + 1, width, bayer.encoding().depth); });
            out[0] = out[1 + reflected(-1, width)];
            out[width + 1] = out[1 + reflected(width, width)];
        });
    }

    u32 width_;
    Rows padded_;
    std::vector<u16> parity_;
};

}  // namespace subdevsim
