#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "drivers/pixels/image.hpp"

namespace subdevsim {

// Interpolates a Bayer image bilinearly, row by row from the top, from the highest `Depth` bits of
// its samples. Use it inside vectorized(), which makes one loop of it and its consumer.
template <int Depth>
class BilinearDemosaic {
    static_assert(Depth <= 14, "the sum of four samples must fit in 16 bits");

public:
    // The image has at least `Depth` bits.
    explicit BilinearDemosaic(const Image& bayer) : bayer_(bayer), parity_(bayer.size().width + 1) {
        for (size_t x = 0; x < parity_.size(); x += 2) parity_[x] = 0xffff;
        for (auto& row : rows_) row.resize(bayer.size().width + 2);
        load(-1);
        load(0);
    }

    // Calls consume(x, red, green, blue) for each pixel of the next row.
    template <class Consume>
    void next_row(Consume consume) {
        const Encoding encoding = bayer_.encoding();
        const bool red_row = y_ % 2 == encoding.red_row();
        const u16* is_own = &parity_[encoding.red_column() ^ (red_row ? 0 : 1)];
        load(++y_);
        const u16* above = rows_[0].data();
        const u16* here = rows_[1].data();
        const u16* below = rows_[2].data();
        if (red_row)
            interpolate<true>(above, here, below, is_own, bayer_.size().width, consume);
        else
            interpolate<false>(above, here, below, is_own, bayer_.size().width, consume);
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

    // Makes row `y` the lowest of the three.
    void load(s64 y) {
        const auto [width, height] = bayer_.size();
        std::swap(rows_[0], rows_[1]);
        std::swap(rows_[1], rows_[2]);
        std::vector<u16>& row = rows_[2];
        keep_top_bits(bayer_.row<u16>(reflected(y, height)), row.data() + 1, width,
                      bayer_.encoding().depth);
        row.front() = row[1 + reflected(-1, width)];
        row.back() = row[1 + reflected(width, width)];
    }

    Image bayer_;
    std::vector<u16> parity_;
    std::array<std::vector<u16>, 3> rows_;  // each with a spare sample at both ends
    u32 y_ = 0;
};

}  // namespace subdevsim
