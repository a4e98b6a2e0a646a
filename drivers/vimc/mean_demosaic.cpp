#include "drivers/vimc/mean_demosaic.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace subdevsim {
namespace {

// Sums and counts of each colour over a sliding window.
Image demosaic_mean(const Image& in, u32 window) {
    struct Sums {
        std::array<s32, 3> level{};
        std::array<s32, 3> count{};
    };
    const s64 width = in.width();
    const s64 height = in.height();
    const s64 reach = window / 2;
    Image out({}, in.size());
    std::vector<Sums> columns(in.size().width);
    const auto add_row = [&](s64 y, s32 sign) {
        if (y < 0 || y >= height) return;
        const u16* row = in.row<u16>(static_cast<u32>(y));
        for (u32 x = 0; x < width; ++x) {
            const u32 color = in.encoding().color_at(x, static_cast<u32>(y));
            columns[x].level[color] += sign * (row[x] >> (in.encoding().depth - 8));
            columns[x].count[color] += sign;
        }
    };
    for (s64 y = -reach; y < height; ++y) {
        add_row(y + reach, 1);
        add_row(y - reach - 1, -1);
        Sums sums;
        const auto add_column = [&](s64 x, s32 sign) {
            for (size_t color = 0; color < 3 && x >= 0 && x < width; ++color) {
                sums.level[color] += sign * columns[static_cast<size_t>(x)].level[color];
                sums.count[color] += sign * columns[static_cast<size_t>(x)].count[color];
            }
        };
        for (s64 x = -reach; y >= 0 && x < width; ++x) {
            add_column(x + reach, 1);
            add_column(x - reach - 1, -1);
            if (x < 0) continue;
            u32 pixel = 0xff000000;
            for (size_t color = 0; color < 3; ++color)
                pixel |= static_cast<u32>(sums.level[color] / std::max(sums.count[color], 1))
                         << (16 - 8 * color);
            out.row<u32>(static_cast<u32>(y))[x] = pixel;
        }
    }
    return out;
}

}  // namespace

PictureRef demosaiced_by_mean(const PictureRef& bayer, u32 window) {
    const auto demosaic = [](const Image& in, u32 size) { return demosaic_mean(in, size); };
    return Picture::derive({}, bayer->size(), demosaic, bayer, window);
}

}  // namespace subdevsim
