#include "drivers/pixels/component_row.hpp"

#include <linux/videodev2.h>

#include <algorithm>
#include <cstdlib>

namespace subdevsim {
namespace {

using Components = std::array<s32, 3>;  // of 8 bits

constexpr size_t most_group_pixels = 8;

Components hsv_of(Components rgb, s32 full_turn) {
    const auto [red, green, blue] = rgb;
    const s32 value = std::max({red, green, blue});
    const s32 spread = value - std::min({red, green, blue});
    if (spread == 0) return {0, 0, value};
    // A sixth of a turn is `spread`.
    const s32 angle = value == red     ? 6 * spread + green - blue
                      : value == green ? 2 * spread + blue - red
                                       : 4 * spread + red - green;
    return {(angle * full_turn + 3 * spread) / (6 * spread) % full_turn,
            (255 * spread + value / 2) / value, value};
}

Components rgb_of_hsv(Components hsv, s32 full_turn) {
    // A colour fades between one and two sixths of a turn from its own hue.
    const auto level = [&](s32 sixths) {
        const s32 away = (6 * hsv[0] + (6 - sixths) * full_turn) % (6 * full_turn);
        const s32 fade = std::clamp(2 * full_turn - std::abs(away - 3 * full_turn), 0, full_turn);
        return hsv[2] - (hsv[2] * hsv[1] * fade + 127 * full_turn) / (255 * full_turn);
    };
    return {level(0), level(2), level(4)};
}

auto chroma_converter(Size subsampling) {
    if (subsampling.width == 1) return &rgb_to_chroma<1, 1>;
    if (subsampling.width == 2)
        return subsampling.height == 1 ? &rgb_to_chroma<2, 1> : &rgb_to_chroma<2, 2>;
    return subsampling.height == 1 ? &rgb_to_chroma<4, 1> : &rgb_to_chroma<4, 4>;
}

}  // namespace

ComponentRow::ComponentRow(const VideoFormat& format, Size subsampling)
    : family_(format.pixel->family),
      subsampling_(subsampling),
      matrix_(format.color),
      full_turn_(format.color.ycbcr_enc == V4L2_HSV_ENC_256 ? 256 : 180) {
    for (auto& row : samples_) row.resize(format.size.width + most_group_pixels);
    for (auto& row : ycbcr_) row.resize(format.size.width + most_group_pixels);
}

void ComponentRow::load(const Image& in, u32 y) {
    if (family_ == PixelFamily::yuv) return load_ycbcr(in, y);
    const Encoding encoding = in.encoding();
    for (u32 x = 0; x < in.size().width; ++x) {
        if (encoding.kind == Encoding::bayer) {
            samples_[0][x] = samples_[1][x] =
                static_cast<u16>(in.row<u16>(y)[x] << (16 - encoding.depth));
            continue;
        }
        const u32 pixel = in.row<u32>(y)[x];
        Components levels{static_cast<u8>(pixel >> 16), static_cast<u8>(pixel >> 8),
                          static_cast<u8>(pixel)};
        if (family_ == PixelFamily::grey) levels.fill(full_range_luma(pixel));
        if (family_ == PixelFamily::hsv) levels = hsv_of(levels, full_turn_);
        for (size_t i = 0; i < 3; ++i) samples_[i][x] = static_cast<u16>(levels[i] * 257);
    }
}

// Deeper Y'CbCr has the same levels with more places, so that neutral chroma stays in the middle.
void ComponentRow::load_ycbcr(const Image& in, u32 y) {
    const u32 width = in.size().width;
    rgb_to_luma(matrix_, in.row<u32>(y), ycbcr_[0].data(), width);
    std::fill(ycbcr_[0].begin() + width, ycbcr_[0].end(), ycbcr_[0][width - 1]);
    if (y % subsampling_.height == 0)
        chroma_converter(subsampling_)(matrix_, in, y, ycbcr_[1].data(), ycbcr_[2].data());
    for (size_t i = 0; i < 3; ++i)
        std::ranges::transform(ycbcr_[i], samples_[i].begin(),
                               [](u8 level) { return static_cast<u16>(level << 8); });
}

void ComponentRow::store(const Image& out, u32 y) {
    u32* pixels = out.row<u32>(y);
    if (family_ == PixelFamily::yuv) {
        for (size_t i = 0; i < 3; ++i)
            std::ranges::transform(samples_[i], ycbcr_[i].begin(),
                                   [](u16 level) { return static_cast<u8>(level >> 8); });
        return ycbcr_to_rgb(matrix_, ycbcr_[0].data(), ycbcr_[1].data(), ycbcr_[2].data(),
                            subsampling_.width, pixels, out.size().width);
    }
    for (u32 x = 0; x < out.size().width; ++x) {
        Components levels{samples_[0][x] >> 8, samples_[1][x] >> 8, samples_[2][x] >> 8};
        if (family_ == PixelFamily::grey) levels[1] = levels[2] = levels[0];
        if (family_ == PixelFamily::hsv) levels = rgb_of_hsv(levels, full_turn_);
        pixels[x] = 0xff000000 | static_cast<u32>(levels[0] << 16 | levels[1] << 8 | levels[2]);
    }
}

}  // namespace subdevsim
