#include "drivers/isp/stages.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <vector>

#include "drivers/pixels/bayer.hpp"
#include "drivers/pixels/demosaic.hpp"
#include "drivers/pixels/vectorized.hpp"
#include "uapi/isp.hpp"

namespace subdevsim::isp {
namespace {

constexpr s32 one = SUBDEVSIM_ISP_ONE;
constexpr s32 curve_levels = 4096;
constexpr Size stats_size{sizeof(subdevsim_isp_stats), 1};
static_assert(sizeof(subdevsim_isp_params) == 32 && sizeof(subdevsim_isp_stats) == 2176);

subdevsim_isp_params read_params(const Image& bytes, u16 default_black_level = 0) {
    subdevsim_isp_params params{};
    std::memcpy(&params, bytes.data(), std::min<size_t>(sizeof params, bytes.size().width));
    if (!(params.use & SUBDEVSIM_ISP_BLACK_LEVEL)) params.black_level = default_black_level;
    if (!(params.use & SUBDEVSIM_ISP_GAINS)) std::ranges::fill(params.gains, one);
    if (!(params.use & SUBDEVSIM_ISP_GAMMA) || params.gamma == 0) params.gamma = one * 22 / 10;
    for (size_t row = 0; row < 3 && !(params.use & SUBDEVSIM_ISP_MATRIX); ++row)
        for (size_t column = 0; column < 3; ++column)
            params.matrix[row][column] = row == column ? one : 0;
    return params;
}

Image balance(const Image& in, const subdevsim_isp_params& params) {
    const Encoding from = in.encoding();
    Image out({Encoding::bayer, from.order, 16}, in.size());
    const auto widen = static_cast<float>(1U << (16 - from.depth));
    const float black = params.black_level;
    const float stretch = 65535 / std::max(65536 - widen - black, 1.0F) / one;
    std::array<std::vector<float>, 2> factors;
    for (u32 y = 0; y < 2; ++y)
        for (u32 x = 0; x < in.size().width; ++x)
            factors[y].push_back(stretch * static_cast<float>(params.gains[from.color_at(x, y)]));
    vectorized([&] {
        for (u32 y = 0; y < in.size().height; ++y)
            std::transform(in.row<u16>(y), in.row<u16>(y) + in.size().width, factors[y % 2].data(),
                           out.row<u16>(y), [=](u16 level, float factor) {
                               const float light = (static_cast<float>(level) * widen - black);
                               return static_cast<u16>(std::clamp(light * factor, 0.0F, 65535.0F));
                           });
    });
    return out;
}

using ColorRows = std::array<std::vector<std::int16_t>, 3>;

// Applies a row of the matrix, and gives places on the gamma curve.
void mix_colors(const ColorRows& in, const std::int16_t (&weights)[3], std::vector<u16>& out) {
    const auto [of_red, of_green, of_blue] = weights;
    for (size_t x = 0; x < out.size(); ++x) {
        const s32 level = (of_red * in[0][x] + of_green * in[1][x] + of_blue * in[2][x]) / one;
        out[x] = static_cast<u16>(std::clamp(level, 0, curve_levels - 1));
    }
}

Image develop(const Image& in, const subdevsim_isp_params& params) {
    std::vector<u8> curve(curve_levels);
    for (size_t level = 0; level < curve.size(); ++level)
        curve[level] = static_cast<u8>(
            std::lround(255 * std::pow(static_cast<double>(level) / (curve_levels - 1),
                                       double{one} / params.gamma)));
    Image out({}, in.size());
    const size_t width = in.size().width;
    ColorRows colors;
    for (auto& row : colors) row.resize(width);
    std::vector<u16> reds(width), greens(width), blues(width);
    vectorized([&] {
        BilinearDemosaic<14> demosaic(in);
        for (u32 y = 0; y < in.size().height; ++y) {
            demosaic.next_row([&colors](size_t x, u16 red, u16 green, u16 blue) {
                // The curve has 12 bits.
                colors[0][x] = static_cast<std::int16_t>(red >> 2);
                colors[1][x] = static_cast<std::int16_t>(green >> 2);
                colors[2][x] = static_cast<std::int16_t>(blue >> 2);
            });
            mix_colors(colors, params.matrix[0], reds);
            mix_colors(colors, params.matrix[1], greens);
            mix_colors(colors, params.matrix[2], blues);
            u32* pixels = out.row<u32>(y);
            for (size_t x = 0; x < width; ++x)
                pixels[x] = 0xff000000 | u32{curve[reds[x]]} << 16 | u32{curve[greens[x]]} << 8 |
                            curve[blues[x]];
        }
    });
    return out;
}

Image measure(const Image& in) {
    subdevsim_isp_stats stats{};
    for (u32 y = 0; y + 1 < in.size().height; y += 2) {
        const u16* top = in.row<u16>(y);
        const u16* bottom = in.row<u16>(y + 1);
        for (u32 x = 0; x + 1 < in.size().width; x += 2)
            ++stats.histogram[(top[x] + top[x + 1] + bottom[x] + bottom[x + 1]) >> 10];
    }
    const auto means = zone_means(in, {SUBDEVSIM_ISP_ZONE_COLUMNS, SUBDEVSIM_ISP_ZONE_ROWS});
    std::memcpy(stats.zone_means, means.data(), sizeof stats.zone_means);
    Image out({Encoding::data}, stats_size);
    std::memcpy(out.data(), &stats, sizeof stats);
    return out;
}

}  // namespace

PictureRef balanced(const PictureRef& bayer, const PictureRef& params, u16 default_black_level) {
    const auto make = [](const Image& in, const Image& bytes, u16 black_level) {
        return balance(in, read_params(bytes, black_level));
    };
    return Picture::derive({Encoding::bayer, bayer->encoding().order, 16}, bayer->size(), make,
                           bayer, params, default_black_level);
}

PictureRef developed(const PictureRef& balanced, const PictureRef& params) {
    const auto make = [](const Image& in, const Image& bytes) {
        return develop(in, read_params(bytes));
    };
    return Picture::derive({}, balanced->size(), make, balanced, params);
}

PictureRef measured(const PictureRef& balanced) {
    return Picture::derive(
        {Encoding::data}, stats_size, [](const Image& in) { return measure(in); }, balanced);
}

}  // namespace subdevsim::isp
