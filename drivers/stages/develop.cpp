#include "drivers/stages/develop.hpp"

#include <algorithm>
#include <vector>

#include "drivers/pixels/avx2_rows.hpp"
#include "drivers/pixels/demosaic.hpp"
#include "drivers/pixels/sample_map.hpp"

namespace subdevsim::stages {
namespace {

struct SampleBalance {
    float widen;
    float black_level;
    float gain;

    u32 operator()(u32 sample) const {
        const auto level = static_cast<s32>(
            (static_cast<float>(static_cast<s32>(sample)) * widen - black_level) * gain);
        return static_cast<u32>(std::min(std::max(level, 0), s32{white_level}));
    }
};

Rows balance_rows(const Rows& in, const Balance& balance) {
    const Encoding from = in.encoding();
    std::array<SampleBalance, 3> of_color{};
    for (size_t color = 0; color < 3; ++color)
        of_color[color] = {static_cast<float>(1U << (16 - from.depth)),
                           static_cast<float>(std::min(balance.black_level[color], white_level)),
                           static_cast<float>(balance.gains[color]) / Balance::one};
    return map_samples(in, {Encoding::bayer, from.order, 16},
                       [=](u32 x, u32 y) { return of_color[from.color_at(x, y)]; });
}

// Paints rows of RGB. Between its steps, each colour has a row of 12 bits.
class ColorPainter {
public:
    ColorPainter(const Rows& bayer, const ColorMatrix& matrix, const ToneCurve& curve)
        : width_(bayer.size().width),
          demosaic_(bayer),
          weights_(matrix.weights),
          tones_(3 * curve.table.size()) {
        for (size_t color = 0; color < 3; ++color) {
            offsets_[color] = matrix.offsets[color] * (ColorMatrix::one >> 4);
            sensed_[color].resize(width_);
            mixed_[color].resize(width_);
            std::ranges::transform(
                curve.table, &tones_[color * curve.table.size()],
                [color](u32 level) { return 0xff000000 | level << (16 - 8 * color); });
        }
    }

    void operator()(u32 y, u32* pixels) {
        demosaic_.read_row(y, [reds = sensed_[0].data(), greens = sensed_[1].data(),
                               blues = sensed_[2].data()](size_t x, u16 red, u16 green, u16 blue) {
            reds[x] = red >> 2;
            greens[x] = green >> 2;
            blues[x] = blue >> 2;
        });
        const size_t done = avx2::mix_colors(
            weights_, offsets_, {sensed_[0].data(), sensed_[1].data(), sensed_[2].data()},
            {mixed_[0].data(), mixed_[1].data(), mixed_[2].data()}, width_);
        for (size_t color = 0; color < 3; ++color) mix_color(color, done);
        apply_tones(pixels);
    }

private:
    static constexpr size_t curve_length = std::tuple_size_v<decltype(ToneCurve::table)>;

    // Applies a row of the matrix from pixel `start` on, and gives places on the tone curve.
    void mix_color(size_t color, size_t start) {
        const auto [of_red, of_green, of_blue] = weights_[color];
        const s32 offset = offsets_[color];
        const u16* __restrict red = sensed_[0].data();
        const u16* __restrict green = sensed_[1].data();
        const u16* __restrict blue = sensed_[2].data();
        u16* __restrict out = mixed_[color].data();
        for (size_t x = start; x < width_; ++x) {
            const s32 level =
                (of_red * red[x] + of_green * green[x] + of_blue * blue[x] + offset) >> 10;
            out[x] = static_cast<u16>(std::min(std::max(level, 0), 4095));
        }
    }

    SCALAR_LOOKUPS void apply_tones(u32* __restrict pixels) const {
        const u32* tones = tones_.data();
        const u16* red = mixed_[0].data();
        const u16* green = mixed_[1].data();
        const u16* blue = mixed_[2].data();
#pragma GCC unroll 4
        for (size_t x = 0; x < width_; ++x)
            pixels[x] =
                tones[red[x]] | tones[curve_length + green[x]] | tones[2 * curve_length + blue[x]];
    }

    size_t width_;
    BilinearDemosaic<14> demosaic_;
    std::array<std::array<s32, 3>, 3> weights_;
    std::array<s32, 3> offsets_{};
    std::vector<u32> tones_;  // the curve for each colour, at that colour's place in a pixel
    std::array<std::vector<u16>, 3> sensed_;
    std::array<std::vector<u16>, 3> mixed_;
};

}  // namespace

PictureRef balanced(const PictureRef& bayer, const Balance& balance) {
    const auto make = [](const Rows& in, const Balance& how) { return balance_rows(in, how); };
    return Picture::derive({Encoding::bayer, bayer->encoding().order, 16}, bayer->size(), make,
                           bayer, balance);
}

PictureRef colored(const PictureRef& balanced, const ColorMatrix& matrix, const ToneCurve& curve) {
    const auto make = [](const Rows& in, const ColorMatrix& mix, const ToneCurve& tones) {
        return Rows::painted<u32>({}, in.size(), ColorPainter(in, mix, tones));
    };
    return Picture::derive({}, balanced->size(), make, balanced, matrix, curve);
}

}  // namespace subdevsim::stages
