#include "drivers/pixels/bayer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <vector>

#include "drivers/pixels/demosaic.hpp"
#include "drivers/pixels/srgb.hpp"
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

    u32 operator()(u32 in) const {
        const u32 signal = (std::min(in, limit) * factor + 0x8000) >> 16;
        return std::min(in > limit ? white : signal + black, white);
    }
};

// A word holds a pair of samples, so that vectors need no shuffles.
void amplify_row(const u16* __restrict in, u16* __restrict out, size_t width, Amplifier even,
                 Amplifier odd) {
    for (size_t pair = 0; pair < width / 2; ++pair) {
        u32 both = 0;
        std::memcpy(&both, in + 2 * pair, sizeof both);
        both = even(both & 0xffff) | odd(both >> 16) << 16;
        std::memcpy(out + 2 * pair, &both, sizeof both);
    }
    if (width % 2) out[width - 1] = static_cast<u16>(even(in[width - 1]));
}

Image demosaic_image(const Image& in) {
    Image out({}, in.size());
    vectorized([&] {
        BilinearDemosaic<8> demosaic(in);
        for (u32 y = 0; y < in.size().height; ++y)
            demosaic.next_row([row = out.row<u32>(y)](size_t x, u16 red, u16 green, u16 blue) {
                auto* halves = reinterpret_cast<HalfPixel*>(row);
                halves[2 * x] = static_cast<u16>(green << 8 | blue);
                halves[2 * x + 1] = 0xff00 | red;
            });
    });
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
        for (u32 level = 0; level < light.size(); ++level)
            light[level] = static_cast<u16>(std::lround(0xffff * light_of_level(level)));
        return mosaic_image(in, encoding, [&light](u32 level) { return light[level]; });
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

    const auto expose = [](const Image& in, Encoding to, const std::array<Amplifier, 3>& how) {
        Image out(to, in.size());
        vectorized([&] {
            for (u32 y = 0; y < in.size().height; ++y)
                amplify_row(in.row<u16>(y), out.row<u16>(y), in.size().width,
                            how[to.color_at(0, y)], how[to.color_at(1, y)]);
        });
        return out;
    };
    return Picture::derive(encoding, bayer->size(), expose, bayer, encoding, amplifiers);
}

PictureRef demosaiced(const PictureRef& bayer) {
    return Picture::derive(
        {}, bayer->size(), [](const Image& in) { return demosaic_image(in); }, bayer);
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
