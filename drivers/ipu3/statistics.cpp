#include "drivers/ipu3/statistics.hpp"

#include <algorithm>
#include <memory>

#include "drivers/stages/measure.hpp"

namespace subdevsim::ipu3 {
namespace {

using uapi::ipu3::AwbConfig;
using uapi::ipu3::Statistics;

// Of the 2x2 cells that make up one of the grid's.
struct GridCell {
    stages::ZoneSums averaged;
    u32 saturated = 0;

    uapi::ipu3::AwbCell encoded() const {
        const auto mean = [&](size_t color) { return static_cast<u8>(averaged.mean(color) >> 8); };
        const u32 all = std::max(averaged.counted + averaged.uncounted, 1U);
        return {{mean(1), mean(0), mean(2), mean(1)}, static_cast<u8>(saturated * 255 / all), {}};
    }
};

bool is_saturated(const stages::Levels& levels, const AwbConfig& awb) {
    const auto exceeds = [](u16 level, u16 limit) {
        return level >> 3 > (limit & uapi::ipu3::white);
    };
    return exceeds(levels[0], awb.red_limit) || exceeds(levels[1], awb.green_red_limit) ||
           exceeds(levels[1], awb.green_blue_limit) || exceeds(levels[2], awb.blue_limit_and_flags);
}

std::vector<GridCell> measure_grid(const Image& bayer, const stages::Balance& balance,
                                   const AwbConfig& awb) {
    const uapi::ipu3::Grid& grid = awb.grid;
    const Size count{grid.columns, grid.rows};
    const Rect window{
        grid.left(),
        grid.top(),
        {count.width << grid.cell_width_log2(), count.height << grid.cell_height_log2()}};
    const bool includes_saturated = awb.blue_limit_and_flags & uapi::ipu3::awb_includes_saturated;

    std::vector<GridCell> cells(count.area());
    const size_t samples = std::max(stages::Cells::usual_samples, 16 * count.area());
    stages::Cells(bayer, window, balance, {}, samples)
        .for_each(count, [&](size_t index, const stages::Levels& levels, u32 weight) {
            GridCell& cell = cells[index];
            const bool saturated = is_saturated(levels, awb);
            if (saturated) cell.saturated += weight;
            if (saturated && !includes_saturated) {
                cell.averaged.uncounted += weight;
                return;
            }
            cell.averaged.add(levels, weight);
        });
    return cells;
}

Image statistics_of(const Image& bayer, const stages::Balance& balance, const AwbConfig& awb) {
    const auto statistics = std::make_unique<Statistics>();
    statistics->awb = awb;
    if (awb.blue_limit_and_flags & uapi::ipu3::awb_enable) {
        statistics->has_awb = 1;
        const std::vector<GridCell> cells = measure_grid(bayer, balance, awb);
        const size_t columns = awb.grid.columns;
        const size_t stride = (columns + 3) / 4 * 4;
        for (size_t i = 0; i < cells.size(); ++i)
            if (const size_t at = i / columns * stride + i % columns; at < statistics->cells.size())
                statistics->cells[at] = cells[i].encoded();
    }
    return stages::as_image(*statistics);
}

}  // namespace

PictureRef measured(const PictureRef& bayer, const Tuning& tuning) {
    const auto make = [](const Image& in, const stages::Balance& balance, const AwbConfig& awb) {
        return statistics_of(in, balance, awb);
    };
    return Picture::derive({Encoding::data}, {sizeof(Statistics), 1}, make, bayer,
                           stages::Balance{tuning.settings.balance.black_level}, tuning.awb);
}

}  // namespace subdevsim::ipu3
