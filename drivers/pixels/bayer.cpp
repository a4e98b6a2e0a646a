#include "drivers/pixels/bayer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "drivers/pixels/vectorized.hpp"

namespace subdevsim {
namespace {

// Where a pixel's own colour lies in an RGB word.
u32 color_shift(Encoding encoding, u32 x, u32 y) {
    return 16 - 8 * encoding.color_at(x, y);
}

template <class Level>
void mosaic_row(const u32* __restrict in, u16* __restrict out, size_t width, u32 even, u32 odd,
                Level level) {
    for (size_t pair = 0; pair < width / 2; ++pair) {
        out[2 * pair] = level(in[2 * pair] >> even & 255);
        out[2 * pair + 1] = level(in[2 * pair + 1] >> odd & 255);
    }
    if (width % 2) out[width - 1] = level(in[width - 1] >> even & 255);
}

template <class Level>
Image mosaic_image(const Image& in, Encoding encoding, Level level) {
    Image out(encoding, in.size());
    vectorized([&] {
        for (u32 y = 0; y < in.size().height; ++y)
            mosaic_row(in.row<u32>(y), out.row<u16>(y), in.size().width,
                       color_shift(encoding, 0, y), color_shift(encoding, 1, y), level);
    });
    return out;
}

// out = black + in * factor / 65536, where `limit` is the largest input that does not overflow.
struct Amplifier {
    u32 factor;
    u32 limit;
    u32 black;
    u32 white;
};

void amplify_row(const u16* __restrict in, u16* __restrict out, size_t width, Amplifier amplifier) {
    for (size_t x = 0; x < width; ++x) {
        const u32 signal =
            (std::min<u32>(in[x], amplifier.limit) * amplifier.factor + 0x8000) >> 16;
        const u32 level = in[x] > amplifier.limit ? amplifier.white : signal + amplifier.black;
        out[x] = static_cast<u16>(std::min(level, amplifier.white));
    }
}

// Bilinear interpolation of one row. The rows have a spare sample at each end. The row's own
// colour, red or blue, lies in the columns where `is_own` has all bits set.
template <bool RedRow>
void demosaic_row(const u16* __restrict above, const u16* __restrict here,
                  const u16* __restrict below, const u16* __restrict is_own, u32* pixels,
                  size_t width) {
    auto* __restrict out = reinterpret_cast<HalfPixel*>(pixels);
    for (size_t x = 0; x < width; ++x) {
        const u16 mask = is_own[x];
        const auto pick = [mask](int if_own, int if_green) {
            return static_cast<u16>((if_own & mask) | (if_green & ~mask));
        };
        const auto sideways = static_cast<u16>(here[x] + here[x + 2]);
        const auto upright = static_cast<u16>(above[x + 1] + below[x + 1]);
        const auto cross = static_cast<u16>(sideways + upright);
        const auto corners = static_cast<u16>(above[x] + above[x + 2] + below[x] + below[x + 2]);
        const u16 own = pick(here[x + 1], sideways >> 1);
        const u16 green = pick(cross >> 2, here[x + 1]);
        const u16 other = pick(corners >> 2, upright >> 1);
        out[2 * x] = static_cast<u16>(green << 8 | (RedRow ? other : own));
        out[2 * x + 1] = 0xff00 | (RedRow ? own : other);
    }
}

// The depth is a constant, or the compiler would widen each sample to shift it.
template <int Depth = 16>
void keep_top_bytes(const u16* __restrict in, u16* __restrict out, size_t width, int depth) {
    if constexpr (Depth > 8)
        if (depth < Depth) return keep_top_bytes<Depth - 1>(in, out, width, depth);
    for (size_t x = 0; x < width; ++x) out[x] = in[x] >> (Depth - 8) & 255;
}

// Mirrors at the edges, which keeps the colour of a position.
u32 reflected(s64 at, u32 size) {
    if (at < 0) at = -at;
    if (at >= size) at = 2 * (s64{size} - 1) - at;
    return static_cast<u32>(std::clamp<s64>(at, 0, size - 1));
}

Image demosaic_bilinear(const Image& in) {
    const u32 width = in.size().width;
    const u32 height = in.size().height;
    const Encoding encoding = in.encoding();
    Image out({}, in.size());
    std::vector<u16> parity(width + 1);
    for (u32 x = 0; x <= width; x += 2) parity[x] = 0xffff;
    std::array<std::vector<u16>, 3> rows;
    for (auto& row : rows) row.resize(width + 2);

    vectorized([&] {
        const auto load = [&](std::vector<u16>& row, s64 y) {
            keep_top_bytes(in.row<u16>(reflected(y, height)), row.data() + 1, width,
                           encoding.depth);
            row.front() = row[1 + reflected(-1, width)];
            row.back() = row[1 + reflected(width, width)];
        };
        load(rows[1], -1);
        load(rows[2], 0);
        for (u32 y = 0; y < height; ++y) {
            std::swap(rows[0], rows[1]);
            std::swap(rows[1], rows[2]);
            load(rows[2], s64{y} + 1);
            const bool red_row = y % 2 == encoding.red_row();
            const u32 own_column = encoding.red_column() ^ (red_row ? 0 : 1);
            const u16* is_own = &parity[own_column];
            const auto& [above, here, below] = rows;
            if (red_row)
                demosaic_row<true>(above.data(), here.data(), below.data(), is_own, out.row<u32>(y),
                                   width);
            else
                demosaic_row<false>(above.data(), here.data(), below.data(), is_own,
                                    out.row<u32>(y), width);
        }
    });
    return out;
}

// Sums and counts of each colour over a sliding window, for the sizes that are not 3.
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
            const u32 color = color_shift(in.encoding(), x, static_cast<u32>(y)) / 8;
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
                         << 8 * color;
            out.row<u32>(static_cast<u32>(y))[x] = pixel;
        }
    }
    return out;
}

}  // namespace

PictureRef mosaiced(const PictureRef& rgb, Encoding bayer) {
    const auto mosaic = [](const Image& in, Encoding encoding) {
        const u32 drop = 16U - encoding.depth;
        return mosaic_image(in, encoding,
                            [drop](u32 level) { return static_cast<u16>(level * 257 >> drop); });
    };
    return Picture::derive(bayer, rgb->size(), mosaic, rgb, bayer);
}

PictureRef mosaiced_light(const PictureRef& rgb, uapi::BayerOrder order) {
    const auto mosaic = [](const Image& in, Encoding encoding) {
        std::array<u16, 256> light{};
        for (u32 level = 0; level < light.size(); ++level) {
            const double v = level / 255.0;
            light[level] = static_cast<u16>(std::lround(
                0xffff * (v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4))));
        }
        return mosaic_image(in, encoding, [&light](u32 level) { return light[level]; });
    };
    const Encoding bayer{Encoding::bayer, order, 16};
    return Picture::derive(bayer, rgb->size(), mosaic, rgb, bayer);
}

PictureRef exposed(const PictureRef& bayer, const Exposure& exposure) {
    const Encoding encoding{Encoding::bayer, bayer->encoding().order, exposure.depth};
    const u32 white = (1U << exposure.depth) - 1;
    const u32 input_white = (1U << bayer->encoding().depth) - 1;
    const double factor = exposure.gain * (white - exposure.black_level) / input_white * 0x10000;
    Amplifier amplifier{static_cast<u32>(std::clamp(factor + 0.5, 1.0, 1e9)), 0,
                        exposure.black_level, white};
    amplifier.limit = 0xffff7fff / amplifier.factor;

    const auto expose = [](const Image& in, Encoding to, const Amplifier& how) {
        Image out(to, in.size());
        vectorized([&] {
            for (u32 y = 0; y < in.size().height; ++y)
                amplify_row(in.row<u16>(y), out.row<u16>(y), in.size().width, how);
        });
        return out;
    };
    return Picture::derive(encoding, bayer->size(), expose, bayer, encoding, amplifier);
}

PictureRef demosaiced(const PictureRef& bayer, u32 window) {
    const auto demosaic = [](const Image& in, u32 size) {
        return size == 3 ? demosaic_bilinear(in) : demosaic_mean(in, size);
    };
    return Picture::derive({}, bayer->size(), demosaic, bayer, window);
}

std::vector<u16> zone_means(const Image& bayer, Size grid) {
    const Size cells{bayer.size().width / 2, bayer.size().height / 2};
    const auto zone_mean = [&](u32 column, u32 row) {
        std::array<u64, 3> sums{};
        const u32 left = column * cells.width / grid.width * 2;
        const u32 right = (column + 1) * cells.width / grid.width * 2;
        const u32 top = row * cells.height / grid.height * 2;
        const u32 bottom = (row + 1) * cells.height / grid.height * 2;
        for (u32 y = top; y < bottom; ++y)
            for (u32 x = left; x < right; ++x)
                sums[bayer.encoding().color_at(x, y)] += bayer.row<u16>(y)[x];
        const u64 count = std::max<u64>(u64{right - left} * (bottom - top) / 4, 1);
        return std::array{sums[0] / count, sums[1] / 2 / count, sums[2] / count};
    };
    std::vector<u16> means;
    for (u32 zone = 0; zone < grid.area(); ++zone)
        for (const u64 mean : zone_mean(zone % grid.width, zone / grid.width))
            means.push_back(static_cast<u16>(mean));
    return means;
}

}  // namespace subdevsim
