#include "drivers/pixels/pixel_layout.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

// Full-range luma, spread over the depth, in a byte or a little-endian word.
template <u32 Depth>
struct GreyRow {
    using Pixel = u32;
    static constexpr size_t bytes = Depth > 8 ? 2 : 1;
    static constexpr PlaneShape shape{1, bytes};

    static void pack(const u32* __restrict in, u8* __restrict out, size_t width) {
        for (size_t x = 0; x < width; ++x) {
            const u32 luma =
                (77 * (in[x] >> 16 & 255) + 150 * (in[x] >> 8 & 255) + 29 * (in[x] & 255) + 128) >>
                8;
            const u32 level = luma * 257 >> (16 - Depth);
            for (size_t i = 0; i < bytes; ++i) out[bytes * x + i] = static_cast<u8>(level >> 8 * i);
        }
    }

    static void unpack(const u8* __restrict in, u32* __restrict out, size_t width) {
        for (size_t x = 0; x < width; ++x) {
            u32 level = 0;
            for (size_t i = 0; i < bytes; ++i) level |= u32{in[bytes * x + i]} << 8 * i;
            out[x] = 0xff000000 | (level >> (Depth - 8) & 255) * 0x010101;
        }
    }
};

}  // namespace

std::vector<PixelFormat> grey_formats() {
    using enum PixelFamily;
    return {
        {V4L2_PIX_FMT_GREY, "8-bit Greyscale", grey, 8, &row_by_row<GreyRow<8>>, "Y8_"},
        {V4L2_PIX_FMT_Y10, "10-bit Greyscale", grey, 10, &row_by_row<GreyRow<10>>, "Y10_"},
        {V4L2_PIX_FMT_Y12, "12-bit Greyscale", grey, 12, &row_by_row<GreyRow<12>>, "Y12_"},
        {V4L2_PIX_FMT_Y14, "14-bit Greyscale", grey, 14, &row_by_row<GreyRow<14>>, "Y14_"},
        {V4L2_PIX_FMT_Y16, "16-bit Greyscale", grey, 16, &row_by_row<GreyRow<16>>, "Y16_"},
    };
}

}  // namespace subdevsim
