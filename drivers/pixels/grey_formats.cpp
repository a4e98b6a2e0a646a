#include "drivers/pixels/pisp_compression.hpp"
#include "drivers/pixels/pixel_layout.hpp"
#include "drivers/pixels/raw_groups.hpp"
#include "uapi/pisp.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim {
namespace {

// Full-range luma, spread over the depth.
template <u32 Depth>
u16 grey_level(u32 rgb) {
    const u32 luma =
        (77 * (rgb >> 16 & 255) + 150 * (rgb >> 8 & 255) + 29 * (rgb & 255) + 128) >> 8;
    return static_cast<u16>(luma * 257 >> (16 - Depth));
}

template <u32 Depth>
u32 grey_pixel(u32 level) {
    return 0xff000000 | (level >> (Depth - 8) & 255) * 0x010101;
}

// Each level has a byte or a little-endian word.
template <u32 Depth>
struct GreyRow {
    using Pixel = u32;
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

}  // namespace

std::vector<PixelFormat> grey_formats() {
    using enum PixelFamily;
    PixelFormat pisp{uapi::pisp::pix_fmt_compressed_mono,
                     "PiSP 8b monochrome mode1 compr",
                     grey,
                     16,
                     &row_by_row<PackedGreyRow<16, PispGroup>>,
                     "Y16_"};
    pisp.is_lossy = true;
    return {
        {V4L2_PIX_FMT_GREY, "8-bit Greyscale", grey, 8, &row_by_row<GreyRow<8>>, "Y8_"},
        {V4L2_PIX_FMT_Y10, "10-bit Greyscale", grey, 10, &row_by_row<GreyRow<10>>, "Y10_"},
        {V4L2_PIX_FMT_Y12, "12-bit Greyscale", grey, 12, &row_by_row<GreyRow<12>>, "Y12_"},
        {V4L2_PIX_FMT_Y14, "14-bit Greyscale", grey, 14, &row_by_row<GreyRow<14>>, "Y14_"},
        {V4L2_PIX_FMT_Y16, "16-bit Greyscale", grey, 16, &row_by_row<GreyRow<16>>, "Y16_"},
        {V4L2_PIX_FMT_Y10P, "10-bit Greyscale (MIPI Packed)", grey, 10,
         &row_by_row<PackedGreyRow<10>>, "Y10_"},
        {uapi::pix_fmt_y12p, "12-bit Greyscale (MIPI Packed)", grey, 12,
         &row_by_row<PackedGreyRow<12>>, "Y12_"},
        {uapi::pix_fmt_y14p, "14-bit Greyscale (MIPI Packed)", grey, 14,
         &row_by_row<PackedGreyRow<14>>, "Y14_"},
        {V4L2_PIX_FMT_IPU3_Y10, "10-bit greyscale (IPU3 Packed)", grey, 10,
         &row_by_row<PackedGreyRow<10, Ipu3Group>>, "Y10_"},
        pisp,
    };
}

}  // namespace subdevsim
