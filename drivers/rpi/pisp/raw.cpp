#include "drivers/rpi/pisp/raw.hpp"

#include <algorithm>
#include <cstring>

#include "drivers/pixels/transforms.hpp"
#include "drivers/pixels/vectorized.hpp"

namespace subdevsim::pisp {
namespace {

// A word holds a pair of samples, so that vectors need no shuffles.
void level_row(const u16* __restrict in, u16* __restrict out, size_t width, u32 shift, s32 even,
               s32 odd) {
    const auto level = [shift](u32 sample, s32 offset) {
        const s32 sum = static_cast<s32>(sample << shift & 0xffff) + offset;
        return static_cast<u32>(std::min(std::max(sum, 0), 0xffff));
    };
    for (size_t pair = 0; pair < width / 2; ++pair) {
        u32 both = 0;
        std::memcpy(&both, in + 2 * pair, sizeof both);
        both = level(both & 0xffff, even) | level(both >> 16, odd) << 16;
        std::memcpy(out + 2 * pair, &both, sizeof both);
    }
    if (width % 2) out[width - 1] = static_cast<u16>(level(in[width - 1], even));
}

Image level_image(const Image& in, Encoding encoding, const LevelOffsets& offsets, u32 shift) {
    Image out(encoding, in.size());
    vectorized([&] {
        for (u32 y = 0; y < in.size().height; ++y) {
            const s32* pair = &offsets.of_sample[size_t{(y ^ encoding.red_row()) & 1} * 2];
            level_row(in.row<u16>(y), out.row<u16>(y), in.size().width, shift,
                      pair[encoding.red_column()], pair[1 - encoding.red_column()]);
        }
    });
    return out;
}

}  // namespace

LevelOffsets LevelOffsets::plus(s32 offset) const {
    LevelOffsets sum = *this;
    for (s32& each : sum.of_sample) each += offset;
    return sum;
}

LevelOffsets LevelOffsets::after(const BlackLevel& block) const {
    LevelOffsets sum = plus(block.output_level);
    for (size_t i = 0; i < sum.of_sample.size(); ++i) sum.of_sample[i] -= block.levels[i];
    return sum;
}

uapi::BayerOrder bayer_order_of(u8 number) {
    using enum uapi::BayerOrder;
    return std::array{rggb, gbrg, bggr, grbg}[number % 4];
}

PictureRef levelled(const PictureRef& input, uapi::BayerOrder order, const LevelOffsets& offsets,
                    u32 shift) {
    const Encoding wide{Encoding::bayer, order, 16};
    PictureRef bayer = input->encoding().kind == Encoding::bayer ? input : converted(input, wide);
    if (bayer->encoding() == wide && shift == 0 && offsets.of_sample == LevelOffsets{}.of_sample)
        return bayer;
    const auto make = [](const Image& in, Encoding encoding, const LevelOffsets& added, u32 bits) {
        return level_image(in, encoding, added, bits);
    };
    return Picture::derive(wide, bayer->size(), make, bayer, wide, offsets,
                           shift + 16 - bayer->encoding().depth);
}

std::optional<VideoFormat> format_within(const VideoFormat& node, const ImageLayout& layout,
                                         const PixelFormat& pixel) {
    if (!has_usable_size(layout)) return std::nullopt;
    const VideoFormat::Plane wanted[] = {
        {layout.stride, 0}, {layout.chroma_stride, 0}, {layout.chroma_stride, 0}};
    VideoFormat format{&pixel, {layout.width, layout.height}, node.field, node.color};
    format.lay_out(1, wanted);
    for (size_t i = 0; i < format.planes.size(); ++i)
        if (format.planes[i].stride != wanted[i].stride ||
            format.planes[i].size > node.planes.at(i).size)
            return std::nullopt;
    return format;
}

std::optional<VideoFormat> raw_format_within(const VideoFormat& node, const ImageLayout& layout,
                                             uapi::BayerOrder order) {
    constexpr std::array<u32, 4> bytes{V4L2_PIX_FMT_SRGGB8, V4L2_PIX_FMT_SGRBG8,
                                       V4L2_PIX_FMT_SGBRG8, V4L2_PIX_FMT_SBGGR8};
    constexpr std::array<u32, 4> words{V4L2_PIX_FMT_SRGGB16, V4L2_PIX_FMT_SGRBG16,
                                       V4L2_PIX_FMT_SGBRG16, V4L2_PIX_FMT_SBGGR16};
    const u32 kind = layout.flags & ~u32{ImageLayout::shift_mask};
    if (kind != 0 && kind != ImageLayout::depth_16 && kind != ImageLayout::compression_1)
        return std::nullopt;
    const auto& fourccs =
        kind == 0 ? bytes : (kind == ImageLayout::depth_16 ? words : pix_fmt_compressed);
    return format_within(node, layout, *find_pixel_format(fourccs[static_cast<size_t>(order)]));
}

}  // namespace subdevsim::pisp
