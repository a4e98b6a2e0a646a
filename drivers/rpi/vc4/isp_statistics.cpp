#include "drivers/rpi/vc4/isp_statistics.hpp"

#include <algorithm>

#include "drivers/stages/measure.hpp"
#include "uapi/bcm2835_isp.hpp"

namespace subdevsim::vc4 {
namespace {

using uapi::bcm2835::Region;
using uapi::bcm2835::Statistics;

constexpr Size white_balance_grid{16, 12};
constexpr Size focus_grid{4, 3};
// A cell with a colour above this has lost its hue, and is left out of the white balance.
constexpr u16 clipped_level = 0xf800;

// The exposure region of each 2x2 white balance zones. They are numbered from the centre outwards.
constexpr u8 exposure_regions[6][8] = {
    {11, 11, 7, 7, 7, 7, 12, 12}, {11, 5, 3, 3, 3, 3, 6, 12}, {9, 5, 1, 0, 0, 2, 6, 10},
    {9, 5, 1, 0, 0, 2, 6, 10},    {13, 5, 4, 4, 4, 4, 6, 14}, {13, 13, 8, 8, 8, 8, 14, 14},
};

void add_cells(Region& region, const stages::Levels& levels, u32 cells) {
    region.counted += cells;
    for (size_t color = 0; color < 3; ++color)
        region.sums[color] += (u64{levels[color]} >> (16 - uapi::bcm2835::level_bits)) * cells;
}

void measure_levels(const stages::Cells& all, Statistics& out) {
    std::vector<Region> clipped(white_balance_grid.area());
    auto& histogram = out.histograms[0];
    all.for_each(white_balance_grid, [&](size_t zone, const stages::Levels& levels, u32 cells) {
        const bool is_clipped = std::max({levels[0], levels[1], levels[2]}) > clipped_level;
        add_cells(is_clipped ? clipped[zone] : out.white_balance[zone], levels, cells);
        for (size_t color = 0; color < 3; ++color)
            histogram[color][levels[color] >> (16 - uapi::bcm2835::histogram_bits)] += cells;
    });
    std::memcpy(&out.histograms[1], &histogram, sizeof histogram);

    for (size_t zone = 0; zone < clipped.size(); ++zone) {
        const size_t row = zone / white_balance_grid.width;
        const size_t column = zone % white_balance_grid.width;
        Region& exposure = out.exposure[exposure_regions[row / 2][column / 2]];
        for (const Region& part : {out.white_balance[zone], clipped[zone]}) {
            exposure.counted += part.counted;
            for (size_t color = 0; color < 3; ++color) exposure.sums[color] += part.sums[color];
        }
        out.white_balance[zone].uncounted = clipped[zone].counted;
    }
}

// Contrast is the squared difference between green samples of a row, two or four columns apart.
void measure_focus(const Image& bayer, Statistics& out) {
    constexpr u32 most_rows = 48;
    const auto [width, height] = bayer.size();
    const Encoding encoding = bayer.encoding();
    for (u32 y = 0; y < height; y += (height + most_rows - 1) / most_rows) {
        const u16* row = bayer.row<u16>(y);
        const auto level = [&](u32 x) {
            return s64{row[x]} << uapi::bcm2835::level_bits >> encoding.depth;
        };
        auto* regions = &out.focus[size_t{y} * focus_grid.height / height * focus_grid.width];
        u32 x = encoding.color_at(0, y) == 1 ? 0 : 1;
        for (u32 column = 0; column < focus_grid.width; ++column) {
            std::array<u64, 2> contrast{};
            std::array<u32, 2> changing{};
            u32 count = 0;
            for (; x + 4 < width && x * focus_grid.width < (column + 1) * width; x += 2, ++count) {
                for (u32 filter = 0; filter < 2; ++filter) {
                    const s64 step = level(x + (2 << filter)) - level(x);
                    contrast[filter] += static_cast<u64>(step * step);
                    changing[filter] += step != 0;
                }
            }
            for (u32 filter = 0; filter < 2; ++filter) {
                regions[column].contrast[filter][1] += contrast[filter];
                regions[column].samples[filter][1] += changing[filter];
                regions[column].samples[filter][0] += count - changing[filter];
            }
        }
    }
}

}  // namespace

PictureRef measured(const PictureRef& bayer, const stages::Balance& black_level) {
    const auto measure = [](const Image& in, const stages::Balance& balance) {
        Statistics statistics{};
        statistics.size = sizeof statistics;
        measure_levels({in, Rect::of(in.size()), balance}, statistics);
        measure_focus(in, statistics);
        return stages::as_image(statistics);
    };
    return Picture::derive({Encoding::data}, {sizeof(Statistics), 1}, measure, bayer, black_level);
}

}  // namespace subdevsim::vc4
