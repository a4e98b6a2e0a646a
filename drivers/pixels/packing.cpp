#include "drivers/pixels/packing.hpp"

#include <libyuv/convert_argb.h>
#include <libyuv/convert_from_argb.h>
#include <libyuv/planar_functions.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "drivers/pixels/vectorized.hpp"

namespace subdevsim {
namespace {

using Layout = uapi::PixelLayout;

// CSI-2 packing: the high bytes of a group of pixels, and then all their low bits.
template <u32 Bits>
void pack_csi2_row(const u16* __restrict in, u8* __restrict out, u32 width) {
    constexpr u32 group = Bits == 12 ? 2 : 4;
    constexpr u32 low_bits = Bits - 8;
    const auto pack_group = [](const u16* pixels, u8* bytes) {
        u32 low = 0;
        for (u32 i = 0; i < group; ++i) {
            bytes[i] = static_cast<u8>(pixels[i] >> low_bits);
            low |= (pixels[i] & ((1U << low_bits) - 1)) << i * low_bits;
        }
        for (u32 i = 0; i < group * low_bits / 8; ++i)
            bytes[group + i] = static_cast<u8>(low >> 8 * i);
    };
    const size_t whole = width / group;
    for (size_t i = 0; i < whole; ++i) pack_group(in + i * group, out + i * (group * Bits / 8));
    if (width % group == 0) return;
    std::array<u16, group> last{};
    std::copy_n(in + whole * group, width % group, last.begin());
    pack_group(last.data(), out + whole * (group * Bits / 8));
}

void pack_bayer_row(const u16* __restrict in, u8* __restrict out, u32 width, u32 bits) {
    switch (bits) {
    case 8:
        std::transform(in, in + width, out, [](u16 level) { return static_cast<u8>(level); });
        return;
    case 10:
        return pack_csi2_row<10>(in, out, width);
    case 12:
        return pack_csi2_row<12>(in, out, width);
    case 14:
        return pack_csi2_row<14>(in, out, width);
    default:
        std::memcpy(out, in, width * sizeof *in);
    }
}

// BT.601 with limited range, one row at a time. libyuv rounds chroma differently on each CPU.
class YuvRow {
public:
    explicit YuvRow(u32 width)
        : y((width + 1) / 2 * 2), u(y.size() / 2), v(u.size()), width_(width) {}

    void load_luma(const u32* __restrict in) {
        u8* __restrict out = y.data();
        const size_t count = width_;
        for (size_t x = 0; x < count; ++x)
            out[x] = static_cast<u8>((66 * (in[x] >> 16 & 255) + 129 * (in[x] >> 8 & 255) +
                                      25 * (in[x] & 255) + 0x1080) >>
                                     8);
        y.back() = y[width_ - 1];
    }

    // Chroma is that of the mean of a 2x2 block; pass one row twice for 2x1.
    void load_chroma(const u32* __restrict upper, const u32* __restrict lower) {
        u8* __restrict out_u = u.data();
        u8* __restrict out_v = v.data();
        const auto convert = [=](size_t index, size_t left, size_t right) {
            const auto sum = [&](int shift) {
                return static_cast<s32>(
                    (upper[left] >> shift & 255) + (upper[right] >> shift & 255) +
                    (lower[left] >> shift & 255) + (lower[right] >> shift & 255));
            };
            out_u[index] =
                static_cast<u8>((112 * sum(0) - 74 * sum(8) - 38 * sum(16) + 0x20200) >> 10);
            out_v[index] =
                static_cast<u8>((112 * sum(16) - 94 * sum(8) - 18 * sum(0) + 0x20200) >> 10);
        };
        const size_t pairs = width_ / 2;
        for (size_t i = 0; i < pairs; ++i) convert(i, 2 * i, 2 * i + 1);
        if (width_ % 2) convert(pairs, width_ - 1, width_ - 1);
    }

    std::vector<u8> y, u, v;

private:
    u32 width_;
};

template <size_t LumaAt>
void interleave_422(const u8* __restrict y, const u8* __restrict first, const u8* __restrict second,
                    u8* __restrict out, size_t pairs) {
    for (size_t i = 0; i < pairs; ++i) {
        out[4 * i + LumaAt] = y[2 * i];
        out[4 * i + 1 - LumaAt] = first[i];
        out[4 * i + 2 + LumaAt] = y[2 * i + 1];
        out[4 * i + 3 - LumaAt] = second[i];
    }
}

void pack_yuv(const Image& image, const VideoFormat& format, std::span<u8* const> memory) {
    const Layout layout = format.pixel->layout;
    const auto planes = format.color_planes();
    std::array<u8*, 3> starts{memory[0]};
    for (size_t i = 1; i < planes.size(); ++i)
        starts[i] = memory.size() > i ? memory[i] : starts[i - 1] + planes[i - 1].bytes();
    const auto line = [&](size_t plane, u32 y) {
        return starts[plane] + size_t{y} * planes[plane].stride;
    };

    const u32 height = image.size().height;
    const u32 chroma_step = format.pixel->is_planar() && layout != Layout::nv16 ? 2 : 1;
    const bool v_first = layout == Layout::yvyu || layout == Layout::vyuy || layout == Layout::nv21;
    YuvRow row(image.size().width);
    const u8* first = v_first ? row.v.data() : row.u.data();
    const u8* second = v_first ? row.u.data() : row.v.data();
    const size_t pairs = row.u.size();
    for (u32 y = 0; y < height; ++y) {
        row.load_luma(image.row<u32>(y));
        const bool has_chroma = y % chroma_step == 0;
        if (has_chroma)
            row.load_chroma(image.row<u32>(y),
                            image.row<u32>(std::min(y + chroma_step, height) - 1));

        if (layout == Layout::yuyv || layout == Layout::yvyu)
            interleave_422<0>(row.y.data(), first, second, line(0, y), pairs);
        else if (!format.pixel->is_planar())
            interleave_422<1>(row.y.data(), first, second, line(0, y), pairs);
        else
            std::ranges::copy(row.y, line(0, y));

        if (!has_chroma || !format.pixel->is_planar()) continue;
        if (layout == Layout::yuv420) {
            std::ranges::copy(row.u, line(1, y / 2));
            std::ranges::copy(row.v, line(2, y / 2));
        } else {
            libyuv::MergeUVPlane(first, 0, second, 0, line(1, y / chroma_step), 0,
                                 static_cast<int>(pairs), 1);
        }
    }
}

// Full-range luma, spread over the format's depth.
void pack_grey_row(const u32* __restrict in, u8* __restrict out, u32 width, u32 depth) {
    for (size_t x = 0; x < width; ++x) {
        const u32 luma =
            (77 * (in[x] >> 16 & 255) + 150 * (in[x] >> 8 & 255) + 29 * (in[x] & 255) + 128) >> 8;
        const u32 level = luma * 257 >> (16 - depth);
        if (depth == 8) {
            out[x] = static_cast<u8>(level);
        } else {
            out[2 * x] = static_cast<u8>(level);
            out[2 * x + 1] = static_cast<u8>(level >> 8);
        }
    }
}

using PlaneConversion = int (*)(const u8*, int, u8*, int, int, int);
struct RgbLayout {
    Layout layout;
    PlaneConversion pack;
    PlaneConversion unpack;
};

// libyuv names a layout by its word, and V4L2 by its bytes.
constexpr RgbLayout packed_layouts[] = {
    {Layout::rgb24, libyuv::ARGBToRAW, libyuv::RAWToARGB},
    {Layout::bgr24, libyuv::ARGBToRGB24, libyuv::RGB24ToARGB},
    {Layout::bgra32, libyuv::ARGBCopy, libyuv::ARGBCopy},
    {Layout::argb32, libyuv::ARGBToBGRA, libyuv::BGRAToARGB},
    {Layout::rgb565, libyuv::ARGBToRGB565, libyuv::RGB565ToARGB},
    {Layout::yuyv, nullptr, libyuv::YUY2ToARGB},
    {Layout::uyvy, nullptr, libyuv::UYVYToARGB},
};

const RgbLayout* find_packed_layout(Layout layout) {
    const auto* found = std::ranges::find(packed_layouts, layout, &RgbLayout::layout);
    return found == std::end(packed_layouts) ? nullptr : found;
}

}  // namespace

Encoding encoding_for(const uapi::PixelFormat& pixel) {
    if (pixel.is_bayer()) return {Encoding::bayer, pixel.order, static_cast<u8>(pixel.depth)};
    return {pixel.layout == Layout::bytes ? Encoding::data : Encoding::rgb};
}

void pack(const Image& image, const VideoFormat& format, std::span<u8* const> memory) {
    const uapi::PixelFormat& pixel = *format.pixel;
    const u32 stride = format.color_planes()[0].stride;
    if (const RgbLayout* known = find_packed_layout(pixel.layout); known && known->pack) {
        known->pack(image.data(), image.stride(), memory[0], static_cast<int>(stride),
                    image.width(), image.height());
        return;
    }
    vectorized([&] {
        if (pixel.is_yuv() && pixel.layout != Layout::grey) return pack_yuv(image, format, memory);
        const u32 width = image.size().width;
        for (u32 y = 0; y < image.size().height; ++y) {
            u8* out = memory[0] + size_t{y} * stride;
            if (pixel.is_bayer())
                pack_bayer_row(image.row<u16>(y), out, width, pixel.bits);
            else if (pixel.layout == Layout::grey)
                pack_grey_row(image.row<u32>(y), out, width, pixel.depth);
            else
                std::memcpy(out, image.row<u8>(y), width);
        }
    });
}

bool can_unpack(const uapi::PixelFormat& pixel) {
    return pixel.layout == Layout::bayer || pixel.layout == Layout::bytes ||
           find_packed_layout(pixel.layout);
}

Image unpack(const u8* memory, const VideoFormat& format) {
    const uapi::PixelFormat& pixel = *format.pixel;
    const u32 stride = format.color_planes()[0].stride;
    Image image(encoding_for(pixel), format.size);
    if (const RgbLayout* known = find_packed_layout(pixel.layout)) {
        known->unpack(memory, static_cast<int>(stride), image.data(), image.stride(), image.width(),
                      image.height());
        return image;
    }
    const auto mask = static_cast<u16>((1U << pixel.depth) - 1);
    for (u32 y = 0; y < format.size.height; ++y) {
        const u8* in = memory + size_t{y} * stride;
        if (pixel.layout == Layout::bytes) {
            std::memcpy(image.row<u8>(y), in, stride);
        } else if (pixel.bits == 8) {
            std::copy_n(in, format.size.width, image.row<u16>(y));
        } else {
            std::memcpy(image.row<u8>(y), in, stride);
            for (u16& level : std::span(image.row<u16>(y), format.size.width)) level &= mask;
        }
    }
    return image;
}

}  // namespace subdevsim
