#include "drivers/stages/develop.hpp"

#include <algorithm>
#include <vector>

#include "drivers/pixels/demosaic.hpp"
#include "drivers/pixels/vectorized.hpp"

namespace subdevsim::stages {
namespace {

// The black level and the gain of each column, for one kind of row.
struct RowBalance {
    std::vector<float> black_levels;
    std::vector<float> gains;
};

void balance_row(const u16* __restrict in, const float* __restrict black_levels,
                 const float* __restrict gains, u16* __restrict out, size_t width, float widen) {
    for (size_t x = 0; x < width; ++x) {
        const auto level =
            static_cast<s32>((static_cast<float>(in[x]) * widen - black_levels[x]) * gains[x]);
        out[x] = static_cast<u16>(std::min(std::max(level, 0), s32{white_level}));
    }
}

Image balance_image(const Image& in, const Balance& balance) {
    const Encoding from = in.encoding();
    const auto [width, height] = in.size();
    std::array<RowBalance, 2> rows;
    for (u32 y = 0; y < 2; ++y) {
        rows[y].black_levels.resize(width);
        rows[y].gains.resize(width);
        for (u32 x = 0; x < width; ++x) {
            const u32 color = from.color_at(x, y);
            rows[y].black_levels[x] =
                static_cast<float>(std::min(balance.black_level[color], white_level));
            rows[y].gains[x] = static_cast<float>(balance.gains[color]) / Balance::one;
        }
    }
    Image out({Encoding::bayer, from.order, 16}, in.size());
    const auto widen = static_cast<float>(1U << (16 - from.depth));
    vectorized([&, columns = width, lines = height] {
        for (u32 y = 0; y < lines; ++y)
            balance_row(in.row<u16>(y), rows[y % 2].black_levels.data(), rows[y % 2].gains.data(),
                        out.row<u16>(y), columns, widen);
    });
    return out;
}

// One row of each colour, in 12 bits.
using ColorRows = std::array<std::vector<u16>, 3>;

// Applies a row of the matrix, and gives places on the tone curve.
void mix_colors(const ColorRows& in, const ColorMatrix& matrix, size_t color, u16* __restrict out) {
    const auto [of_red, of_green, of_blue] = matrix.weights[color];
    const s32 offset = matrix.offsets[color] * (ColorMatrix::one >> 4);
    const u16* __restrict red = in[0].data();
    const u16* __restrict green = in[1].data();
    const u16* __restrict blue = in[2].data();
    const size_t width = in[0].size();
    for (size_t x = 0; x < width; ++x) {
        const s32 level =
            (of_red * red[x] + of_green * green[x] + of_blue * blue[x] + offset) >> 10;
        out[x] = static_cast<u16>(std::min(std::max(level, 0), 4095));
    }
}

Image color_image(const Image& in, const ColorMatrix& matrix, const ToneCurve& curve) {
    Image out({}, in.size());
    const size_t width = in.size().width;
    ColorRows sensed;
    ColorRows mixed;
    for (size_t color = 0; color < 3; ++color) {
        sensed[color].resize(width);
        mixed[color].resize(width);
    }
    vectorized([&] {
        BilinearDemosaic<14> demosaic(in);
        for (u32 y = 0; y < in.size().height; ++y) {
            demosaic.next_row([&sensed](size_t x, u16 red, u16 green, u16 blue) {
                sensed[0][x] = red >> 2;
                sensed[1][x] = green >> 2;
                sensed[2][x] = blue >> 2;
            });
            for (size_t color = 0; color < 3; ++color)
                mix_colors(sensed, matrix, color, mixed[color].data());
            u32* pixels = out.row<u32>(y);
            for (size_t x = 0; x < width; ++x)
                pixels[x] = 0xff000000 | u32{curve.table[mixed[0][x]]} << 16 |
                            u32{curve.table[mixed[1][x]]} << 8 | curve.table[mixed[2][x]];
        }
    });
    return out;
}

}  // namespace

PictureRef balanced(const PictureRef& bayer, const Balance& balance) {
    const auto make = [](const Image& in, const Balance& how) { return balance_image(in, how); };
    return Picture::derive({Encoding::bayer, bayer->encoding().order, 16}, bayer->size(), make,
                           bayer, balance);
}

PictureRef colored(const PictureRef& balanced, const ColorMatrix& matrix, const ToneCurve& curve) {
    const auto make = [](const Image& in, const ColorMatrix& mix, const ToneCurve& tones) {
        return color_image(in, mix, tones);
    };
    return Picture::derive({}, balanced->size(), make, balanced, matrix, curve);
}

}  // namespace subdevsim::stages
