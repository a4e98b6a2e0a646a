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

void apply_gains(std::span<Levels> samples, const Balance& balance) {
    for (Levels& levels : samples)
        for (size_t color = 0; color < 3; ++color) {
            const u64 light =
                levels[color] - std::min<u32>(balance.black_level[color], levels[color]);
            levels[color] = static_cast<u16>(
                std::min<u64>(light * balance.gains[color] / Balance::one, white_level));
        }
}

void apply_matrix(std::span<Levels> samples, const ColorMatrix& matrix) {
    for (Levels& levels : samples) {
        const std::array<s64, 3> in{levels[0], levels[1], levels[2]};
        for (size_t color = 0; color < 3; ++color) {
            const auto& weights = matrix.weights[color];
            const s64 mixed =
                (weights[0] * in[0] + weights[1] * in[1] + weights[2] * in[2]) / ColorMatrix::one;
            levels[color] =
                static_cast<u16>(std::clamp<s64>(mixed + matrix.offsets[color], 0, white_level));
        }
    }
}

}  // namespace

Cells::Cells(Rows bayer, const Rect& window, const Balance& balance, const ColorMatrix& matrix,
             size_t most_samples)
    : window_(window) {
    const auto [left, width] = whole_cells(window.left, window.right(), bayer.size().width);
    const auto [top, height] = whole_cells(window.top, window.bottom(), bayer.size().height);
    inside_ = {left, top, {width, height}};
    // An odd step does not fall into step with a test pattern's squares.
    while (inside_.size.area() / 4 / (size_t{step_} * step_) > most_samples) step_ += 2;

    const Encoding encoding = bayer.encoding();
    const u32 widen = 16U - encoding.depth;
    const size_t red = encoding.red_column();
    const size_t stride = size_t{2} * step_;
    const size_t across = (width + stride - 1) / stride;
    samples_.resize(across * ((height + stride - 1) / stride));
    Levels* next = samples_.data();
    for (u32 y = static_cast<u32>(top); y < inside_.bottom(); y += 2 * step_) {
        const u16* red_row = bayer.row<u16>(y + encoding.red_row()) + left;
        const u16* blue_row = bayer.row<u16>(y + 1 - encoding.red_row()) + left;
        for (size_t x = 0; x < across * stride; x += stride)
            *next++ = {
                static_cast<u16>(red_row[x + red] << widen),
                static_cast<u16>((u32{red_row[x + 1 - red]} + blue_row[x + red]) << widen >> 1),
                static_cast<u16>(blue_row[x + 1 - red] << widen)};
    }
    if (balance != Balance{}) apply_gains(samples_, balance);
    if (matrix != ColorMatrix{}) apply_matrix(samples_, matrix);
}

std::vector<Cells::Strip> Cells::strips(s64 offset, u32 length, u32 window_length,
                                        u32 zones) const {
    std::vector<Strip> all;
    for (u32 at = 0; at < length; at += 2 * step_)
        all.push_back({static_cast<size_t>(offset + at) * zones / window_length,
                       std::min(step_, (length - at) / 2)});
    return all;
}

}  // namespace subdevsim::stages
