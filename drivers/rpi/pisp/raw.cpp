#include "drivers/rpi/pisp/raw.hpp"

#include <algorithm>

#include "drivers/pixels/transforms.hpp"

namespace subdevsim::pisp {
namespace {

// An offset as two numbers of 16 bits, of which one is 0, since vectors hold twice as many of
// those.
struct SampleOffset {
    explicit SampleOffset(s32 offset)
        : up(static_cast<u16>(std::clamp(offset, 0, 0xffff))),
          down(static_cast<u16>(std::clamp(-offset, 0, 0xffff))) {}

    u16 added_to(u16 sample) const {
        return static_cast<u16>(std::min(std::max(sample, down), static_cast<u16>(~up)) + up -
                                down);
    }

    u16 up;
    u16 down;
};

void level_row(const u16* __restrict in, u16* __restrict out, size_t width, u16 factor,
               SampleOffset even, SampleOffset odd) {
    for (size_t pair = 0; pair < width / 2; ++pair) {
        out[2 * pair] = even.added_to(static_cast<u16>(in[2 * pair] * u32{factor}));
        out[2 * pair + 1] = odd.added_to(static_cast<u16>(in[2 * pair + 1] * u32{factor}));
    }
    if (width % 2) out[width - 1] = even.added_to(static_cast<u16>(in[width - 1] * u32{factor}));
}

Rows level_rows(const Rows& in, Encoding encoding, const LevelOffsets& offsets, u32 shift) {
    const auto factor = static_cast<u16>(1U << shift);
    return Rows::converted<u16, u16>(
        in, encoding, [=, width = in.size().width](u32 y, const u16* from, u16* to) {
            const s32* pair = &offsets.of_sample[size_t{(y ^ encoding.red_row()) & 1} * 2];
            level_row(from, to, width, factor, SampleOffset(pair[encoding.red_column()]),
                      SampleOffset(pair[1 - encoding.red_column()]));
        });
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
    const auto make = [](const Rows& in, Encoding encoding, const LevelOffsets& added, u32 bits) {
        return level_rows(in, encoding, added, bits);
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
