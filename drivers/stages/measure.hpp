// The measurements that all ISPs share. Each family encodes them into its hardware's statistics.
// They read images, so they are for the render thread.
#pragma once

#include <cstring>
#include <vector>

#include "drivers/pixels/rows.hpp"
#include "drivers/stages/settings.hpp"

namespace subdevsim::stages {

// The red, green and blue of one 2x2 cell.
using Levels = std::array<u16, 3>;

struct ZoneSums {
    std::array<u64, 3> sums{};
    u32 counted = 0;    // cells, each of four pixels
    u32 uncounted = 0;  // those that the filter left out

    void add(const Levels& levels, u32 cells) {
        counted += cells;
        sums[0] += u64{levels[0]} * cells;
        sums[1] += u64{levels[1]} * cells;
        sums[2] += u64{levels[2]} * cells;
    }
    // 0 if no cell counted.
    u32 mean(size_t color) const { return counted ? static_cast<u32>(sums[color] / counted) : 0; }
};

// The cells of a window of a Bayer image, as they are at some point of an ISP. Of a large window,
// only every third, fifth or seventh cell is read each way, and stands for those around it.
class Cells {
public:
    static constexpr size_t usual_samples = 1 << 16;

    // The window may be anything; only its part inside the image is read. The levels are taken
    // after the balance and the matrix.
    Cells(Rows bayer, const Rect& window, const Balance& balance, const ColorMatrix& matrix = {},
          size_t most_samples = usual_samples);

    // Splits the window into equal zones, and gives them row by row. Only cells for which the
    // filter, if there is one, says yes are counted.
    template <class Filter>
    std::vector<ZoneSums> zones(Size grid, Filter filter) const {
        std::vector<ZoneSums> all(grid.area());
        for_each(grid, [&](size_t index, const Levels& levels, u32 cells) {
            if (filter(levels))
                all[index].add(levels, cells);
            else
                all[index].uncounted += cells;
        });
        return all;
    }
    std::vector<ZoneSums> zones(Size grid) const {
        return zones(grid, [](const Levels&) { return true; });
    }

    // Calls visit(zone, levels, cells) for each sample, with the number of cells that it stands
    // for.
    template <class Visit>
    [[gnu::flatten]] void for_each(Size grid, Visit visit) const {
        if (grid.area() == 0 || samples_.empty()) return;
        const auto columns = strips(s64{inside_.left} - window_.left, inside_.size.width,
                                    window_.size.width, grid.width);
        const auto rows = strips(s64{inside_.top} - window_.top, inside_.size.height,
                                 window_.size.height, grid.height);
        const Levels* sample = samples_.data();
        for (const Strip row : rows)
            for (const Strip& column : columns)
                visit(row.zone * grid.width + column.zone, *sample++, row.cells * column.cells);
    }

private:
    // A row or a column of samples.
    struct Strip {
        size_t zone;
        u32 cells;
    };

    std::vector<Strip> strips(s64 offset, u32 length, u32 window_length, u32 zones) const;

    Rect window_;
    Rect inside_;  // the part of the window that is in the image, in whole cells
    u32 step_ = 1;
    std::vector<Levels> samples_;
};

// A statistics buffer's bytes, as an image that a metadata node can write.
template <class Statistics>
Image as_image(const Statistics& statistics) {
    Image image({Encoding::data}, {sizeof statistics, 1});
    std::memcpy(image.data(), &statistics, sizeof statistics);
    return image;
}

}  // namespace subdevsim::stages
