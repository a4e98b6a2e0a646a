#include "drivers/ipu3/parameters.hpp"

#include <algorithm>

namespace subdevsim::ipu3 {
namespace {

namespace abi = uapi::ipu3;

// The ImgU computes with 13 bits, and a factor of 1 is 1 << 13.
constexpr double unit_factor = 8192;
constexpr u32 levels_per_step = 8;

void set_gains(stages::Balance& balance, const abi::PerChannel<u16>& gains) {
    const auto gain = [](double above_one) { return 1 + above_one / unit_factor; };
    balance.set_gains(gain(gains.red), gain((gains.green_red + gains.green_blue) / 2.0),
                      gain(gains.blue));
}

// Black levels have the input's 10 bits.
void set_black_level(stages::Balance& balance, const abi::PerChannel<u16>& levels) {
    balance.black_level = {u32{levels.red} << 6, (u32{levels.green_red} + levels.green_blue) << 5,
                           u32{levels.blue} << 6};
}

void set_matrix(stages::ColorMatrix& matrix, const abi::ColorMatrix& rows) {
    for (size_t row = 0; row < 3; ++row) {
        for (size_t column = 0; column < 3; ++column)
            matrix.set_weight(row, column, rows[row].weights[column] / unit_factor);
        matrix.set_offset(row, s64{rows[row].offset} * levels_per_step);
    }
}

// The table leaves out the point for black.
stages::ToneCurve curve_of(const abi::Gamma& gamma) {
    if (!(gamma.control & abi::gamma_enable)) return stages::ToneCurve::linear();
    std::array<stages::ToneCurve::Point, abi::gamma_entries + 1> points{};
    for (u32 i = 1; i < points.size(); ++i)
        points[i] = {i * 256, std::min<u32>(gamma.table[i - 1], abi::white) * levels_per_step};
    return stages::ToneCurve::through(points);
}

// The firmware hands over one row of cells at a time, and has room for only so many.
bool is_usable(const abi::Grid& grid, u32 most_rows, u32 lines) {
    const u32 bottom = grid.top() + (u32{grid.rows} << grid.cell_height_log2());
    return grid.columns != 0 && grid.rows <= most_rows && bottom <= lines;
}

bool is_acceptable(const abi::Parameters& parameters, u32 lines) {
    const auto uses = [&](u32 block) { return (parameters.use_accelerators & block) != 0; };
    if (uses(abi::use_defect_correction)) return false;
    if (uses(abi::use_shading) &&
        (parameters.shading_columns == 0 || parameters.shading_columns > 146))
        return false;
    return (!uses(abi::use_awb) || is_usable(parameters.awb.grid, 68, lines)) &&
           (!uses(abi::use_focus) || is_usable(parameters.focus_grid, 30, lines)) &&
           (!uses(abi::use_awb_filter) || is_usable(parameters.awb_filter_grid, 30, lines));
}

}  // namespace

Tuning::Tuning() {
    set_gains(settings.balance, {16, 16, 16, 16});
    set_matrix(settings.matrix,
               {{{{9775, -2671, 1087}, 0}, {{-1071, 8303, 815}, 0}, {{-23, -7887, 16103}, 0}}});
    awb.green_red_limit = awb.red_limit = awb.green_blue_limit = abi::white;
    awb.blue_limit_and_flags = abi::white | abi::awb_enable | abi::awb_includes_saturated;
    awb.grid.columns = awb.grid.rows = 16;
    awb.grid.cell_size = abi::Grid::cell_size_of(3, 3);
}

bool Tuning::update(const abi::Parameters& parameters, u32 lines) {
    if (!is_acceptable(parameters, lines)) return false;
    const u32 use = parameters.use_accelerators;
    if (parameters.use_memories & abi::use_black_level)
        set_black_level(settings.balance, parameters.black_level);
    if (use & abi::use_noise_reduction) set_gains(settings.balance, parameters.gains);
    if (use & abi::use_matrix) set_matrix(settings.matrix, parameters.matrix);
    if (use & abi::use_gamma) settings.curve = curve_of(parameters.gamma);
    if (use & abi::use_awb) awb = parameters.awb;
    return true;
}

}  // namespace subdevsim::ipu3
