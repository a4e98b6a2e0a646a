#include "drivers/pixels/shading.hpp"

#include <algorithm>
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

// The gain of each pixel of an even or odd line, if that lay on this row of the grid.
std::vector<float> gains_along(const ShadingGrid& grid, u32 row, const Image& image, u32 line) {
    std::vector<float> gains(image.size().width);
    for (u32 x = 0; x < gains.size(); ++x) {
        const auto [cell, fraction] = place_on(grid.across, x);
        const u32 color = image.encoding().color_at(x, line);
        const auto left = static_cast<float>(grid.gains[row * ShadingGrid::points + cell][color]);
        const auto right =
            static_cast<float>(grid.gains[row * ShadingGrid::points + cell + 1][color]);
        gains[x] = (left + (right - left) * fraction) / ShadingGrid::one;
    }
    return gains;
}

void shade_row(const u16* __restrict in, const float* __restrict above,
               const float* __restrict below, float fraction, u16* __restrict out, size_t width) {
    for (size_t x = 0; x < width; ++x) {
        const float gain = above[x] + (below[x] - above[x]) * fraction;
        out[x] =
            static_cast<u16>(std::min(static_cast<s32>(static_cast<float>(in[x]) * gain), 0xffff));
    }
}

Image shade_image(const Image& in, const ShadingGrid& grid) {
    Image out(in.encoding(), in.size());
    std::array<std::array<std::vector<float>, 2>, ShadingGrid::points> rows;
    for (u32 y = 0; y < in.size().height; ++y) {
        const GridPlace place = place_on(grid.down, y);
        for (const u32 row : {place.cell, place.cell + 1})
            if (rows[row][y % 2].empty()) rows[row][y % 2] = gains_along(grid, row, in, y);
        vectorized([&] {
            shade_row(in.row<u16>(y), rows[place.cell][y % 2].data(),
                      rows[place.cell + 1][y % 2].data(), place.fraction, out.row<u16>(y),
                      in.size().width);
        });
    }
    return out;
}

}  // namespace

PictureRef shaded(const PictureRef& bayer, const ShadingGrid& grid) {
    const auto make = [](const Image& in, const ShadingGrid& by) { return shade_image(in, by); };
    return Picture::derive(bayer->encoding(), bayer->size(), make, bayer, grid);
}

}  // namespace subdevsim
