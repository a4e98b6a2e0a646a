// Gains that vary across a frame: what a lens takes away, and what an ISP gives back.
#pragma once

#include <array>

#include "drivers/pixels/picture.hpp"

namespace subdevsim {

// A gain for each colour at each point of a grid. Between the points it is interpolated.
struct ShadingGrid {
    static constexpr u32 cells = 32;  // each way
    static constexpr u32 points = cells + 1;
    static constexpr u32 one = 1 << 12;        // as a gain
    static constexpr u32 cell_size = 1 << 18;  // as a position

    // Pixel n lies at start + n * step. Past the grid's end, its last gains hold.
    struct Axis {
        u32 start = 0;
        u32 step = 0;
    };

    Axis across;
    Axis down;
    std::array<std::array<u32, 3>, size_t{points} * points> gains{};  // row by row
};

// Takes Bayer of 16 bits with no black level.
PictureRef shaded(const PictureRef& bayer, const ShadingGrid& grid);

}  // namespace subdevsim
