#include <type_traits>

#include "drivers/pixels/pisp_compression.hpp"
#include "drivers/pixels/pixel_layout.hpp"
#include "drivers/pixels/raw_groups.hpp"
#include "drivers/pixels/ycbcr.hpp"
#include "uapi/pisp.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim {
namespace {

// Full-range luma, spread over the depth.
template <u32 Depth>
u16 grey_level(u32 rgb) {
    return static_cast<u16>(full_range_luma(rgb) * 257 >> (16 - Depth));
}

template <u32 Depth>
u32 grey_pixel(u32 level) {
    return 0xff000000 | (level >> (Depth - 8) & 255) * 0x010101;
}

// Each level has a byte or a little-endian word.
template <u32 Depth>
struct GreyRow {
    using Pixel = u32;
    using Levels = std::conditional_t<(Depth > 8), RawWords<Depth>, RawBytes>;
    static constexpr size_t bytes = Depth > 8 ? 2 : 1;
    static constexpr PlaneShape shape{1, bytes};

    static void pack(const u32* __restrict in, u8* __restrict out, size_t width) {
        for (size_t x = 0; x < width; ++x) {
            const u32 level = grey_level<Depth>(in[x]);
            for (size_t i = 0; i < bytes; ++i) out[bytes * x + i] = static_cast<u8>(level >> 8 * i);
        }
    }

    static void unpack(const u8* __restrict in, u32* __restrict out, size_t width) {
        for (size_t x = 0; x < width; ++x) {
            u32 level = 0;
            for (size_t i = 0; i < bytes; ++i) level |= u32{in[bytes * x + i]} << 8 * i;
            out[x] = grey_pixel<Depth>(level);
        }
    }
};

template <u32 Depth, class Group = Csi2Group<Depth>>
struct PackedGreyRow {
    using Pixel = u32;
    using Levels = RawGroups<Group>;
    static constexpr PlaneShape shape = Levels::shape;

    static void pack(const u32* in, u8* out, size_t width) {
        std::vector<u16> levels(width);
        std::transform(in, in + width, levels.begin(), grey_level<Depth>);
        Levels::pack(levels.data(), out, width);
    }
    static void unpack(const u8* in, u32* out, size_t width) {
        std::vector<u16> levels(width);
        Levels::unpack(in, levels.data(), width);
        std::ranges::transform(levels, out, grey_pixel<Depth>);
    }
};

// Raw samples go in as they are.
template <class Row>
constexpr PixelLayout grey_layout{
    row_by_row<Row>.planes,
    [](const Image& in, const VideoFormat& format, PlanesToWrite out) {
        const bool is_raw = in.encoding().kind == Encoding::bayer;
        return (is_raw ? row_by_row<typename Row::Levels> : row_by_row<Row>).pack(in, format, out);
    },
    row_by_row<Row>.unpack};

template <class Group>
PixelFormat pisp_grey_format(u32 fourcc, const char* description) {
    PixelFormat format{
        fourcc, description, PixelFamily::grey, 16, &grey_layout<PackedGreyRow<16, Group>>, "Y16_"};
    format.is_lossy = true;
    return format;
}

}  // namespace

std::vector<PixelFormat> grey_formats() {
    using enum PixelFamily;
    return {
        {V4L2_PIX_FMT_GREY, "8-bit Greyscale", grey, 8, &grey_layout<GreyRow<8>>, "Y8_"},
        {V4L2_PIX_FMT_Y10, "10-bit Greyscale", grey, 10, &grey_layout<GreyRow<10>>, "Y10_"},
        {V4L2_PIX_FMT_Y12, "12-bit Greyscale", grey, 12, &grey_layout<GreyRow<12>>, "Y12_"},
        {V4L2_PIX_FMT_Y14, "14-bit Greyscale", grey, 14, &grey_layout<GreyRow<14>>, "Y14_"},
        {V4L2_PIX_FMT_Y16, "16-bit Greyscale", grey, 16, &grey_layout<GreyRow<16>>, "Y16_"},
        {V4L2_PIX_FMT_Y10P, "10-bit Greyscale (MIPI Packed)", grey, 10,
         &grey_layout<PackedGreyRow<10>>, "Y10_"},
        {uapi::pix_fmt_y12p, "12-bit Greyscale (MIPI Packed)", grey, 12,
         &grey_layout<PackedGreyRow<12>>, "Y12_"},
        {uapi::pix_fmt_y14p, "14-bit Greyscale (MIPI Packed)", grey, 14,
         &grey_layout<PackedGreyRow<14>>, "Y14_"},
        {V4L2_PIX_FMT_IPU3_Y10, "10-bit greyscale (IPU3 Packed)", grey, 10,
         &grey_layout<PackedGreyRow<10, Ipu3Group>>, "Y10_"},
        pisp_grey_format<PispGroup>(uapi::pisp::pix_fmt_compressed_mono,
                                    "PiSP 8b monochrome mode1 compr"),
        pisp_grey_format<PispCompandedGroup>(uapi::fourcc_named("PC2M"),
                                             "PiSP 8b monochrome mode2 compr"),
    };
}

}  // namespace subdevsim
