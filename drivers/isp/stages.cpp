#include "drivers/isp/stages.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <vector>

#include "drivers/pixels/bayer.hpp"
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

// Bilinear, with 12 bits left of each colour. The edges are mirrored, which keeps their colours.
std::array<s32, 3> colors_at(const Image& in, u32 x, u32 y) {
    const auto beside = [](u32 at, u32 size) {
        const u32 before = at > 0 ? at - 1 : std::min(1U, size - 1);
        return std::pair{before, at + 1 < size ? at + 1 : before};
    };
    const auto [left, right] = beside(x, in.size().width);
    const auto [up, down] = beside(y, in.size().height);
    const u16* above = in.row<u16>(up);
    const u16* here = in.row<u16>(y);
    const u16* below = in.row<u16>(down);
    const s32 sideways = here[left] + here[right];
    const s32 upright = above[x] + below[x];

    const u32 own = in.encoding().color_at(x, y);
    std::array<s32, 3> colors{};
    colors[own] = here[x] >> 4;
    if (own == 1) {
        const u32 neighbour = in.encoding().color_at(x + 1, y);
        colors[neighbour] = sideways >> 5;
        colors[2 - neighbour] = upright >> 5;
    } else {
        colors[1] = (sideways + upright) >> 6;
        colors[2 - own] = (above[left] + above[right] + below[left] + below[right]) >> 6;
    }
    return colors;
}

Image develop(const Image& in, const subdevsim_isp_params& params) {
    std::vector<u8> curve(curve_levels);
    for (size_t level = 0; level < curve.size(); ++level)
        curve[level] = static_cast<u8>(
            std::lround(255 * std::pow(static_cast<double>(level) / (curve_levels - 1),
                                       double{one} / params.gamma)));
    Image out({}, in.size());
    for (u32 y = 0; y < in.size().height; ++y)
        for (u32 x = 0; x < in.size().width; ++x) {
            const auto [red, green, blue] = colors_at(in, x, y);
            u32 pixel = 0xff;
            for (const auto& row : params.matrix) {
                const s32 level = (row[0] * red + row[1] * green + row[2] * blue) / one;
                pixel =
                    pixel << 8 | curve[static_cast<size_t>(std::clamp(level, 0, curve_levels - 1))];
            }
            out.row<u32>(y)[x] = pixel;
        }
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
