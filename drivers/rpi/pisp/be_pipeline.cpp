#include "drivers/rpi/pisp/be_pipeline.hpp"

#include <algorithm>

#include "drivers/pixels/shading.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/stages/develop.hpp"

namespace subdevsim::pisp {
namespace {

stages::Balance decode_gains(const BackEndConfig& config) {
    stages::Balance balance;
    const auto gain = [&](size_t color) { return (config.gains[color] & 0x3fff) / double{one}; };
    balance.set_gains(gain(0), gain(1), gain(2));
    return balance;
}

ShadingGrid decode_shading(const BackEndConfig& config) {
    // Each tile says where on the grid it begins, and the first begins nearest to the corner.
    const BackEndConfig::Tile& tile = config.tiles[0];
    const auto axis = [](u32 position, u32 pixel, u32 step) {
        return ShadingGrid::Axis{position - std::min(position, pixel * step), step};
    };
    ShadingGrid grid{axis(tile.shading_x, tile.input.left, config.shading.step_x),
                     axis(tile.shading_y, tile.input.top, config.shading.step_y)};
    for (size_t i = 0; i < grid.gains.size(); ++i) {
        // The ranges are 0.5 to 1.5, and from 0 to 2, 4 and 8.
        const u32 point = config.shading.points[i];
        const u32 range = point >> 30;
        for (u32 color = 0; color < 3; ++color) {
            const u32 code = point >> 10 * color & 1023;
            grid.gains[i][color] =
                (range == 0 ? code + 512 : code << range) * ShadingGrid::one / one;
        }
    }
    return grid;
}

// Saturation control makes up for gains that were halved to leave room in the matrix.
stages::ColorMatrix decode_matrix(const BackEndConfig& config) {
    const bool has_matrix = config.has(BackEndConfig::matrix_block);
    const bool has_shifts = config.has(BackEndConfig::saturation_block);
    stages::ColorMatrix matrix;
    for (size_t row = 0; row < 3; ++row) {
        const s32 factor = has_shifts ? 1 << config.saturation_shifts[row] % 4 : 1;
        matrix.set_weight(row, row, factor);
        if (!has_matrix) continue;
        for (size_t column = 0; column < 3; ++column)
            matrix.set_weight(row, column,
                              factor * config.matrix.weights[3 * row + column] / double{one});
        matrix.set_offset(row, s64{factor} * config.matrix.offsets[row] / one);
    }
    return matrix;
}

stages::ToneCurve decode_gamma(const BackEndConfig& config) {
    if (!config.has(BackEndConfig::gamma_block)) return stages::ToneCurve::linear();
    std::array<stages::ToneCurve::Point, 65> points{};
    u32 start = 0;
    for (u32 i = 0; i < config.gamma.size(); ++i) {
        points[i] = {start, config.gamma[i] & 0xffff};
        start += i < 32 ? 512 : (i < 48 ? 1024 : 2048);
    }
    const u32 last_rise = config.gamma.back() >> 16 & 0x3fff;
    points[64] = {stages::white_level, std::min(points[63].out + last_rise, stages::white_level)};
    return stages::ToneCurve::through(points);
}

// The hardware has no crop for a whole frame: each tile drops its own margins.
std::optional<Rect> crop_of(const BackEndConfig& config, u32 output) {
    s32 left = 0xffff, top = 0xffff, right = 0, bottom = 0;
    for (const BackEndConfig::Tile& tile : tiles_of(config)) {
        if (tile.output_width[output] == 0 || tile.output_height[output] == 0) continue;
        left = std::min(left, tile.input.left + tile.crop_left[output]);
        top = std::min(top, tile.input.top + tile.crop_top[output]);
        right = std::max(right, tile.input.left + tile.input.width - tile.crop_right[output]);
        bottom = std::max(bottom, tile.input.top + tile.input.height - tile.crop_bottom[output]);
    }
    if (left >= right || top >= bottom) return std::nullopt;
    return Rect{left, top, {static_cast<u32>(right - left), static_cast<u32>(bottom - top)}};
}

}  // namespace

std::span<const BackEndConfig::Tile> tiles_of(const BackEndConfig& config) {
    return {config.tiles.data(), config.tile_count <= config.tiles.size() ? config.tile_count : 0};
}

PictureRef developed(const PictureRef& raw, const BackEndConfig& config) {
    LevelOffsets offsets;
    if (config.has(BackEndConfig::decompression_block))
        offsets = offsets.plus(config.decompression.offset);
    if (config.has(BackEndConfig::black_level_block)) offsets = offsets.after(config.black_level);
    const u32 shift = (config.input.flags & ImageLayout::shift_mask) / ImageLayout::shift_1;

    PictureRef bayer = levelled(raw, bayer_order_of(config.bayer_order), offsets, shift);
    if (config.has(BackEndConfig::gains_block))
        bayer = stages::balanced(bayer, decode_gains(config));
    if (config.has(BackEndConfig::shading_block)) bayer = shaded(bayer, decode_shading(config));
    return stages::colored(bayer, decode_matrix(config), decode_gamma(config));
}

PictureRef framed(const PictureRef& rgb, const BackEndConfig& config, u32 output) {
    const auto crop = crop_of(config, output);
    if (!crop) return nullptr;
    const BackEndConfig::Output& out = config.outputs[output];
    return flipped(scaled(cropped(rgb, *crop), {out.layout.width, out.layout.height}),
                   (out.transform & BackEndConfig::Output::mirrored) != 0,
                   (out.transform & BackEndConfig::Output::upside_down) != 0);
}

}  // namespace subdevsim::pisp
