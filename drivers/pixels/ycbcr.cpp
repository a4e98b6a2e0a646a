#include "drivers/pixels/ycbcr.hpp"

#include <libyuv/convert_argb.h>
#include <linux/videodev2.h>

#include <bit>
#include <cmath>

namespace subdevsim {
namespace {

// The shares of red and blue in luma.
struct LumaShares {
    double red, blue;

    bool operator==(const LumaShares&) const = default;
};
constexpr LumaShares bt601_shares{0.299, 0.114};

LumaShares luma_shares(u32 ycbcr_enc) {
    switch (ycbcr_enc) {
    case V4L2_YCBCR_ENC_709:
    case V4L2_YCBCR_ENC_XV709:
        return {0.2126, 0.0722};
    case V4L2_YCBCR_ENC_BT2020:
    case V4L2_YCBCR_ENC_BT2020_CONST_LUM:  // approximated by the matrix of the other variant
        return {0.2627, 0.0593};
    case V4L2_YCBCR_ENC_SMPTE240M:
        return {0.2122, 0.0865};
    default:
        return bt601_shares;
    }
}

// Green takes up the rounding errors, so that grey stays grey.
YcbcrMatrix::Weights rounded_weights(double red, double blue, double total) {
    const auto whole = [](double weight) { return static_cast<s16>(std::lround(weight)); };
    return {whole(red), whole(total - whole(red) - whole(blue)), whole(blue)};
}

}  // namespace

YcbcrMatrix::YcbcrMatrix(const Colorimetry& color) {
    u32 encoding = color.ycbcr_enc;
    if (encoding == V4L2_YCBCR_ENC_DEFAULT) encoding = V4L2_MAP_YCBCR_ENC_DEFAULT(color.colorspace);
    u32 quantization = color.quantization;
    if (quantization == V4L2_QUANTIZATION_DEFAULT)
        quantization = V4L2_MAP_QUANTIZATION_DEFAULT(false, color.colorspace, encoding);
    const bool full = quantization == V4L2_QUANTIZATION_FULL_RANGE;
    const LumaShares shares = luma_shares(encoding);
    black = full ? 0 : 16;
    is_limited_bt601 = !full && shares == bt601_shares;

    // Full-range chroma runs from 1 to 255, since 128 is its middle.
    const double luma_gain = (full ? 255 : 219) / 255.0;
    const double chroma_gain = (full ? 254 : 224) / 255.0;
    const double cb_gain = chroma_gain / 2 / (1 - shares.blue);  // of blue less luma
    const double cr_gain = chroma_gain / 2 / (1 - shares.red);
    luma = rounded_weights(256 * luma_gain * shares.red, 256 * luma_gain * shares.blue,
                           256 * luma_gain);
    cb = rounded_weights(-256 * cb_gain * shares.red, 128 * chroma_gain, 0);
    cr = rounded_weights(128 * chroma_gain, -256 * cr_gain * shares.blue, 0);

    const double green = 1 - shares.red - shares.blue;
    const auto fixed = [](double factor) { return static_cast<s32>(std::lround(65536 * factor)); };
    inverse = {fixed(1 / luma_gain), fixed(1 / cr_gain), fixed(-shares.blue / green / cb_gain),
               fixed(-shares.red / green / cr_gain), fixed(1 / cb_gain)};
}

void rgb_to_luma(const YcbcrMatrix& matrix, const u32* in, u8* out, size_t width) {
    mix_channel(matrix.luma.around(matrix.black), in, out, width);
}

void ycbcr_to_rgb(const YcbcrMatrix& matrix, const u8* y, const u8* cb, const u8* cr, u32 across,
                  u32* out, size_t width) {
    // libyuv is quicker, but its other matrices cut the factor for blue short.
    if (matrix.is_limited_bt601 && across == 2) {
        libyuv::I422ToARGB(y, 0, cb, 0, cr, 0, reinterpret_cast<u8*>(out), 0,
                           static_cast<int>(width), 1);
        return;
    }
    const YcbcrMatrix::Inverse by = matrix.inverse;
    const int shift = std::countr_zero(across);
    const auto level = [](s32 sum) { return static_cast<u32>(std::clamp(sum >> 16, 0, 255)); };
    for (size_t x = 0; x < width; ++x) {
        const s32 grey = by.luma * (y[x] - matrix.black) + 0x8000;
        const s32 blueness = cb[x >> shift] - 128;
        const s32 redness = cr[x >> shift] - 128;
        out[x] = 0xff000000 | level(grey + by.cr_to_red * redness) << 16 |
                 level(grey + by.cb_to_green * blueness + by.cr_to_green * redness) << 8 |
                 level(grey + by.cb_to_blue * blueness);
    }
}

}  // namespace subdevsim
