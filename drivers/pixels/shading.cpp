#include "drivers/pixels/shading.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "drivers/pixels/vectorized.hpp"

namespace subdevsim {
namespace {

struct GridPlace {
    u32 cell;
    float fraction;
};

GridPlace place_on(ShadingGrid::Axis axis, u32 pixel) {
    constexpr u64 end = u64{ShadingGrid::cells} * ShadingGrid::cell_size;
    const u64 position = std::min(axis.start + u64{pixel} * axis.step, end - 1);
    return {static_cast<u32>(position / ShadingGrid::cell_size),
            static_cast<float>(position % ShadingGrid::cell_size) / ShadingGrid::cell_size};
}

// The gains of the pixels of an even or odd line, if that lay on a row of the grid.
class LineGains {
public:
    LineGains(const ShadingGrid& grid, Encoding encoding, u32 width)
        : grid_(grid), encoding_(encoding), fractions_(width) {
        for (u32 x = 0; x < width; ++x) {
            const GridPlace place = place_on(grid.across, x);
            fractions_[x] = place.fraction;
            ends_[place.cell] = x + 1;
        }
    }

    // It stays valid until the gains of the row after next are asked for.
    const float* at(u32 row, u32 line) {
        Kept& kept = kept_[row % 2][line % 2];
        if (std::exchange(kept.row, row) == row) return kept.gains.data();
        kept.gains.resize(fractions_.size());
        for (u32 cell = 0, start = 0; cell < ShadingGrid::cells; ++cell) {
            for (u32 first = start; first < start + 2; ++first) {
                const u32 color = encoding_.color_at(first, line);
                const auto* points = &grid_.gains[row * ShadingGrid::points + cell];
                const auto left = static_cast<float>(points[0][color]);
                const float rise = static_cast<float>(points[1][color]) - left;
                for (size_t x = first; x < ends_[cell]; x += 2)
                    kept.gains[x] = (left + rise * fractions_[x]) / ShadingGrid::one;
            }
            start = std::max(start, ends_[cell]);
        }
        return kept.gains.data();
    }

private:
    struct Kept {
        std::optional<u32> row;
        std::vector<float> gains;
    };

    ShadingGrid grid_;
    Encoding encoding_;
    std::vector<float> fractions_;
    std::array<u32, ShadingGrid::cells> ends_{};  // of each cell's pixels; 0 if it has none
    Kept kept_[2][2];
};

void shade_row(const u16* __restrict in, const float* __restrict above,
               const float* __restrict below, float fraction, u16* __restrict out, size_t width) {
    for (size_t x = 0; x < width; ++x) {
        const float gain = above[x] + (below[x] - above[x]) * fraction;
        out[x] =
            static_cast<u16>(std::min(static_cast<s32>(static_cast<float>(in[x]) * gain), 0xffff));
    }
}

Rows shade_rows(const Rows& in, const ShadingGrid& grid) {
    const u32 width = in.size().width;
    return Rows::converted<u16, u16>(
        in, in.encoding(),
        [gains = LineGains(grid, in.encoding(), width), down = grid.down, width](
            u32 y, const u16* from, u16* to) mutable {
            const GridPlace place = place_on(down, y);
            shade_row(from, gains.at(place.cell, y), gains.at(place.cell + 1, y), place.fraction,
                      to, width);
        });
}

}  // namespace

PictureRef shaded(const PictureRef& bayer, const ShadingGrid& grid) {
    const auto make = [](const Rows& in, const ShadingGrid& by) { return shade_rows(in, by); };
    return Picture::derive(bayer->encoding(), bayer->size(), make, bayer, grid);
}

}  // namespace subdevsim
