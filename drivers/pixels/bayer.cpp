#include "drivers/pixels/bayer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "drivers/pixels/demosaic.hpp"
#include "drivers/pixels/sample_map.hpp"
#include "drivers/pixels/srgb.hpp"

namespace subdevsim {
namespace {

// Where a pixel's own colour lies in an RGB word.
u32 color_shift(Encoding encoding, u32 x, u32 y) {
    return 16 - 8 * encoding.color_at(x, y);
}

template <class Level>
void mosaic_row(const u32* __restrict in, u16* __restrict out, size_t width, u32 even, u32 odd,
                const Level& level) {
    for (size_t pair = 0; pair < width / 2; ++pair) {
        out[2 * pair] = level(in[2 * pair] >> even & 255);
        out[2 * pair + 1] = level(in[2 * pair + 1] >> odd & 255);
    }
    if (width % 2) out[width - 1] = level(in[width - 1] >> even & 255);
}

template <class Level>
Rows mosaic_rows(const Rows& in, Encoding encoding, Level level) {
    return Rows::converted<u32, u16>(in, encoding,
                                     [=, width = in.size().width](u32 y, const u32* from, u16* to) {
                                         mosaic_row(from, to, width, color_shift(encoding, 0, y),
                                                    color_shift(encoding, 1, y), level);
                                     });
}

// out = black + in * factor / 65536, where `limit` is the largest input that does not overflow.
struct Amplifier {
    u32 factor;
    u32 limit;
    u32 black;
    u32 white;

    u32 operator()(u32 in) const {
        const u32 signal = (std::min(in, limit) * factor + 0x8000) >> 16;
        return std::min(in > limit ? white : signal + black, white);
    }
};

Rows demosaic_rows(const Rows& in) {
    return Rows::painted<u32>(
        {}, in.size(), [demosaic = BilinearDemosaic<8>(in)](u32 y, u32* row) mutable {
            auto* halves = reinterpret_cast<HalfPixel*>(row);
            demosaic.read_row(y, [halves](size_t x, u16 red, u16 green, u16 blue) {
                halves[2 * x] = static_cast<u16>(green << 8 | blue);
                halves[2 * x + 1] = 0xff00 | red;
            });
        });
}

}  // namespace

PictureRef mosaiced(const PictureRef& rgb, Encoding bayer) {
    const auto mosaic = [](const Rows& in, Encoding encoding) {
        const u32 drop = 16U - encoding.depth;
        return mosaic_rows(in, encoding,
                           [drop](u32 level) { return static_cast<u16>(level * 257 >> drop); });
    };
    return Picture::derive(bayer, rgb->size(), mosaic, rgb, bayer);
}

PictureRef mosaiced_light(const PictureRef& rgb, uapi::BayerOrder order) {
    const auto mosaic = [](const Rows& in, Encoding encoding) {
        std::array<u16, 256> light{};
        for (u32 level = 0; level < light.size(); ++level)
            light[level] = static_cast<u16>(std::lround(0xffff * light_of_level(level)));
        return mosaic_rows(in, encoding, [light](u32 level) { return light[level]; });
    };
    const Encoding bayer{Encoding::bayer, order, 16};
    return Picture::derive(bayer, rgb->size(), mosaic, rgb, bayer);
}

PictureRef exposed(const PictureRef& bayer, const Exposure& exposure) {
    const Encoding encoding{Encoding::bayer, bayer->encoding().order, exposure.depth};
    const u32 white = (1U << exposure.depth) - 1;
    const u32 input_white = (1U << bayer->encoding().depth) - 1;
    const auto amplifier = [&](double gain) {
        const double exact = gain * (white - exposure.black_level) / input_white * 0x10000;
        const auto factor = static_cast<u32>(std::clamp(exact + 0.5, 1.0, 1e9));
        return Amplifier{factor, 0xffff7fff / factor, exposure.black_level, white};
    };
    const std::array amplifiers{amplifier(exposure.gain * exposure.red), amplifier(exposure.gain),
                                amplifier(exposure.gain * exposure.blue)};

    const auto expose = [](const Rows& in, Encoding to, const std::array<Amplifier, 3>& how) {
        return map_samples(in, to, [=](u32 x, u32 y) { return how[to.color_at(x, y)]; });
    };
    return Picture::derive(encoding, bayer->size(), expose, bayer, encoding, amplifiers);
}

PictureRef demosaiced(const PictureRef& bayer) {
    return Picture::derive(
        {}, bayer->size(), [](const Rows& in) { return demosaic_rows(in); }, bayer);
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
