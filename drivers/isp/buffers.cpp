#include "drivers/isp/buffers.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "drivers/pixels/bayer.hpp"
#include "drivers/stages/measure.hpp"
#include "uapi/isp.hpp"

namespace subdevsim::isp {
namespace {

constexpr double one = SUBDEVSIM_ISP_ONE;
static_assert(sizeof(subdevsim_isp_params) == 32 && sizeof(subdevsim_isp_stats) == 2176);

// This ISP promises to count every cell.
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
    return stages::as_image(stats);
}

}  // namespace

stages::Settings decode_params(const Image& bytes, u16 default_black_level, u32 depth) {
    subdevsim_isp_params params{};
    std::memcpy(&params, bytes.data(), std::min<size_t>(sizeof params, bytes.size().width));
    if (!(params.use & SUBDEVSIM_ISP_BLACK_LEVEL)) params.black_level = default_black_level;
    if (!(params.use & SUBDEVSIM_ISP_GAINS)) std::ranges::fill(params.gains, SUBDEVSIM_ISP_ONE);
    if (!(params.use & SUBDEVSIM_ISP_GAMMA) || params.gamma == 0)
        params.gamma = SUBDEVSIM_ISP_ONE * 22 / 10;

    stages::Settings settings;
    settings.balance.black_level.fill(params.black_level);
    // What lies above the black level is stretched to the whole range.
    const double input_white = 65536 - (1 << (16 - depth));
    const double stretch =
        stages::white_level / std::max(input_white - params.black_level, 1.0) / one;
    settings.balance.set_gains(stretch * params.gains[0], stretch * params.gains[1],
                               stretch * params.gains[2]);
    if (params.use & SUBDEVSIM_ISP_MATRIX)
        for (size_t row = 0; row < 3; ++row)
            for (size_t column = 0; column < 3; ++column)
                settings.matrix.set_weight(row, column, params.matrix[row][column] / one);
    settings.curve =
        stages::ToneCurve::of([&](double light) { return std::pow(light, one / params.gamma); });
    return settings;
}

PictureRef measured(const PictureRef& balanced) {
    return Picture::derive(
        {Encoding::data}, {sizeof(subdevsim_isp_stats), 1},
        [](const Image& in) { return measure(in); }, balanced);
}

}  // namespace subdevsim::isp
