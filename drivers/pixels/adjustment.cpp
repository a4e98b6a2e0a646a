#include "drivers/pixels/adjustment.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "drivers/pixels/transforms.hpp"
#include "drivers/pixels/vectorized.hpp"

namespace subdevsim {
namespace {

// The shares of red, green and blue in one colour, and an offset. In 256ths.
using ColorMix = std::array<s32, 4>;
using ColorMatrix = std::array<ColorMix, 3>;

ColorMatrix adjustment_matrix(const ColorAdjustment& adjustment) {
    constexpr double luma[] = {0.299, 0.587, 0.114};
    const double contrast = adjustment.contrast / 128.0;
    const double chroma = contrast * adjustment.saturation / 128.0;
    const double angle = adjustment.hue * std::numbers::pi / 128;
    ColorMatrix matrix{};
    for (size_t in = 0; in < 3; ++in) {
        const double cb = ((in == 2) - luma[in]) / 1.772;
        const double cr = ((in == 0) - luma[in]) / 1.402;
        const double new_cb = chroma * (cb * std::cos(angle) + cr * std::sin(angle));
        const double new_cr = chroma * (cr * std::cos(angle) - cb * std::sin(angle));
        const double y = contrast * luma[in];
        const double out[] = {y + 1.402 * new_cr, y - 0.344136 * new_cb - 0.714136 * new_cr,
                              y + 1.772 * new_cb};
        for (size_t row = 0; row < 3; ++row)
            matrix[row][in] = static_cast<s32>(std::lround(out[row] * 256));
    }
    for (auto& row : matrix) row[3] = adjustment.brightness * 256 + 128;
    return matrix;
}

u32 mixed_level(u32 pixel, const ColorMix& mix) {
    const auto r = static_cast<s32>(pixel >> 16 & 255);
    const auto g = static_cast<s32>(pixel >> 8 & 255);
    const auto b = static_cast<s32>(pixel & 255);
    return static_cast<u32>(
        std::min(std::max((mix[0] * r + mix[1] * g + mix[2] * b + mix[3]) >> 8, 0), 255));
}

void mix_rgb_row(const u32* __restrict in, u32* __restrict out, size_t width, ColorMatrix matrix) {
    for (size_t x = 0; x < width; ++x)
        out[x] = 0xff000000 | mixed_level(in[x], matrix[0]) << 16 |
                 mixed_level(in[x], matrix[1]) << 8 | mixed_level(in[x], matrix[2]);
}

void mix_bayer_row(const u32* __restrict in, u16* __restrict out, size_t width, ColorMix even,
                   ColorMix odd, u32 depth) {
    const u32 spread = 257U << depth;
    const auto level = [spread](u32 pixel, const ColorMix& mix) {
        return static_cast<u16>(mixed_level(pixel, mix) * spread >> 16);
    };
    for (size_t pair = 0; pair < width / 2; ++pair) {
        out[2 * pair] = level(in[2 * pair], even);
        out[2 * pair + 1] = level(in[2 * pair + 1], odd);
    }
    if (width % 2) out[width - 1] = level(in[width - 1], even);
}

Rows adjust_rows(const Rows& in, const ColorAdjustment& adjustment, Encoding encoding) {
    const ColorMatrix matrix = adjustment_matrix(adjustment);
    const u32 width = in.size().width;
    if (encoding.kind == Encoding::rgb)
        return Rows::converted<u32, u32>(in, encoding, [=](u32, const u32* from, u32* to) {
            mix_rgb_row(from, to, width, matrix);
        });
    return Rows::converted<u32, u16>(in, encoding, [=](u32 y, const u32* from, u16* to) {
        mix_bayer_row(from, to, width, matrix[encoding.color_at(0, y)],
                      matrix[encoding.color_at(1, y)], encoding.depth);
    });
}

// Whether each level depends on its own colour alone, and the sums of shade_row() fit 16 bits.
bool keeps_colors_apart(const ColorAdjustment& adjustment) {
    return adjustment.saturation == 128 && adjustment.hue == 0 && adjustment.contrast >= 0 &&
           adjustment.contrast <= 256 && adjustment.brightness >= -512 &&
           adjustment.brightness <= 512;
}

// From samples of 8 bits to samples of `scale` times their range.
void shade_row(const u16* __restrict in, u16* __restrict out, size_t width, u16 contrast,
               s16 brightness, u16 scale) {
    for (size_t x = 0; x < width; ++x) {
        const auto product = static_cast<u16>(in[x] * contrast + 64);
        const auto level = static_cast<s16>((product >> 7) + brightness);
        const auto wide = static_cast<u16>(std::min<s16>(std::max<s16>(level, 0), 255) * scale);
        out[x] = static_cast<u16>(wide + (wide >> 8));
    }
}

Rows shade_mosaic(const Rows& in, const ColorAdjustment& adjustment, Encoding encoding) {
    return Rows::converted<u16, u16>(
        in, encoding, [=, width = in.size().width](u32, const u16* from, u16* to) {
            shade_row(from, to, width, static_cast<u16>(adjustment.contrast),
                      static_cast<s16>(adjustment.brightness),
                      static_cast<u16>(1 << (encoding.depth - 8)));
        });
}

}  // namespace

PictureRef adjusted(const PictureRef& rgb, const ColorAdjustment& adjustment, Encoding encoding) {
    if (adjustment == ColorAdjustment{} || encoding.kind == Encoding::data)
        return converted(rgb, encoding);
    if (encoding.kind == Encoding::bayer && keeps_colors_apart(adjustment)) {
        // The mosaic then comes first, and is made once for a still scene.
        const auto shade = [](const Rows& in, const ColorAdjustment& how, Encoding to) {
            return shade_mosaic(in, how, to);
        };
        return Picture::derive(encoding, rgb->size(), shade,
                               converted(rgb, {Encoding::bayer, encoding.order, 8}), adjustment,
                               encoding);
    }
    const auto adjust = [](const Rows& in, const ColorAdjustment& how, Encoding to) {
        return adjust_rows(in, how, to);
    };
    return Picture::derive(encoding, rgb->size(), adjust, rgb, adjustment, encoding);
}

}  // namespace subdevsim
