#include "drivers/stages/measure.hpp"

#include <algorithm>

namespace subdevsim::stages {
namespace {

// The whole cells of a span that lie between 0 and `limit`, as a start and a length in pixels.
std::pair<s32, u32> whole_cells(s64 start, s64 end, u32 limit) {
    const s64 first = (std::clamp<s64>(start, 0, limit) + 1) / 2 * 2;
    const s64 last = std::clamp<s64>(end, 0, limit) / 2 * 2;
    return {static_cast<s32>(first), static_cast<u32>(std::max<s64>(last - first, 0))};
}

Levels levels_of_cell(const Image& bayer, u32 x, u32 y, const Balance& balance,
                      const ColorMatrix& matrix) {
    const Encoding encoding = bayer.encoding();
    const u16* red_row = bayer.row<u16>(y + encoding.red_row()) + x;
    const u16* blue_row = bayer.row<u16>(y + 1 - encoding.red_row()) + x;
    const u32 red = encoding.red_column();
    const std::array<s64, 3> doubled{2 * red_row[red], red_row[1 - red] + blue_row[red],
                                     2 * blue_row[1 - red]};

    std::array<s64, 3> gained{};
    for (size_t color = 0; color < 3; ++color) {
        const s64 light =
            (doubled[color] << (16 - encoding.depth)) / 2 - balance.black_level[color];
        gained[color] =
            std::clamp<s64>(light * balance.gains[color] / Balance::one, 0, white_level);
    }
    Levels levels{};
    for (size_t color = 0; color < 3; ++color) {
        const auto& weights = matrix.weights[color];
        const s64 mixed =
            (weights[0] * gained[0] + weights[1] * gained[1] + weights[2] * gained[2]) /
            ColorMatrix::one;
        levels[color] =
            static_cast<u16>(std::clamp<s64>(mixed + matrix.offsets[color], 0, white_level));
    }
    return levels;
}

}  // namespace

Cells::Cells(const Image& bayer, const Rect& window, const Balance& balance,
             const ColorMatrix& matrix, size_t most_samples)
    : window_(window) {
    const auto [left, width] = whole_cells(window.left, window.right(), bayer.size().width);
    const auto [top, height] = whole_cells(window.top, window.bottom(), bayer.size().height);
    inside_ = {left, top, {width, height}};
    // An odd step does not fall into step with a test pattern's squares.
    while (inside_.size.area() / 4 / (size_t{step_} * step_) > most_samples) step_ += 2;

    for (u32 y = 0; y < height; y += 2 * step_)
        for (u32 x = 0; x < width; x += 2 * step_)
            samples_.push_back(levels_of_cell(bayer, static_cast<u32>(left) + x,
                                              static_cast<u32>(top) + y, balance, matrix));
}

void Cells::for_each(
    Size grid,
    const std::function<void(size_t zone, const Levels& levels, u32 cells)>& visit) const {
    if (grid.area() == 0 || samples_.empty()) return;
    struct Strip {
        size_t zone;
        u32 cells;
    };
    const auto strips = [this](s64 offset, u32 length, u32 window_length, u32 zones) {
        std::vector<Strip> all;
        for (u32 at = 0; at < length; at += 2 * step_)
            all.push_back({static_cast<size_t>(offset + at) * zones / window_length,
                           std::min(step_, (length - at) / 2)});
        return all;
    };
    const auto columns = strips(s64{inside_.left} - window_.left, inside_.size.width,
                                window_.size.width, grid.width);
    const auto rows = strips(s64{inside_.top} - window_.top, inside_.size.height,
                             window_.size.height, grid.height);
    auto sample = samples_.begin();
    for (const Strip& row : rows)
        for (const Strip& column : columns)
            visit(row.zone * grid.width + column.zone, *sample++, row.cells * column.cells);
}

std::vector<ZoneSums> Cells::zones(Size grid,
                                   const std::function<bool(const Levels&)>& filter) const {
    std::vector<ZoneSums> all(grid.area());
    for_each(grid, [&](size_t index, const Levels& levels, u32 cells) {
        ZoneSums& zone = all[index];
        if (filter && !filter(levels)) {
            zone.uncounted += cells;
            return;
        }
        zone.counted += cells;
        for (size_t color = 0; color < 3; ++color) zone.sums[color] += u64{levels[color]} * cells;
    });
    return all;
}

}  // namespace subdevsim::stages
