#include "drivers/rpi/pisp/raw.hpp"

#include <algorithm>

#include "drivers/pixels/sample_map.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim::pisp {
namespace {

Rows level_rows(const Rows& in, Encoding encoding, const LevelOffsets& offsets, u32 shift) {
    return map_samples(in, encoding, [=](u32 x, u32 y) {
        const s32 offset =
            offsets
                .of_sample[((y ^ encoding.red_row()) & 1) * 2 + ((x ^ encoding.red_column()) & 1)];
        return [shift, offset](u32 sample) {
            const s32 sum = static_cast<s32>(sample << shift & 0xffff) + offset;
            return static_cast<u32>(std::min(std::max(sum, 0), 0xffff));
        };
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
