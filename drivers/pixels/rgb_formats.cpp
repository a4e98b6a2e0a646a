#include <libyuv/convert_argb.h>
#include <libyuv/convert_from_argb.h>
#include <libyuv/planar_functions.h>

#include "drivers/pixels/pixel_layout.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim {
namespace {

template <u32 Bytes>
constexpr PlaneShape whole_pixels{1, Bytes};

// libyuv names a layout by its word, and V4L2 by its bytes.
template <u32 Bytes, auto FromArgb, auto ToArgb>
constexpr PixelLayout by_libyuv{
    {&whole_pixels<Bytes>, 1},
    [](const Image& in, const VideoFormat& format, PlanesToWrite out) {
        FromArgb(in.data(), in.stride(), out[0].start, static_cast<int>(out[0].stride), in.width(),
                 in.height());
        return format.buffer_sizes();
    },
    [](PlanesToRead in, const VideoFormat& /*format*/, const Image& out) {
        ToArgb(in[0].start, static_cast<int>(in[0].stride), out.data(), out.stride(), out.width(),
               out.height());
    }};

// Three little-endian words, of which number `RedAt` is red. Both bytes of a word hold its level.
template <size_t RedAt>
struct Rgb48Row {
    using Pixel = u32;
    static constexpr PlaneShape shape{1, 6};

    static void pack(const u32* __restrict in, u8* __restrict out, size_t width) {
        for (size_t x = 0; x < width; ++x, out += 6) {
            out[2 * RedAt] = out[2 * RedAt + 1] = static_cast<u8>(in[x] >> 16);
            out[2] = out[3] = static_cast<u8>(in[x] >> 8);
            out[4 - 2 * RedAt] = out[5 - 2 * RedAt] = static_cast<u8>(in[x]);
        }
    }
    static void unpack(const u8* __restrict in, u32* __restrict out, size_t width) {
        for (size_t x = 0; x < width; ++x, in += 6)
            out[x] =
                0xff000000 | u32{in[2 * RedAt + 1]} << 16 | u32{in[3]} << 8 | in[5 - 2 * RedAt];
    }
};

// A layout of little-endian words, with the bytes of each swapped.
template <auto FromArgb, auto ToArgb>
struct BigEndianRow {
    using Pixel = u32;
    static constexpr PlaneShape shape{1, 2};

    static void pack(const u32* in, u8* out, size_t width) {
        FromArgb(reinterpret_cast<const u8*>(in), 0, out, 0, static_cast<int>(width), 1);
        libyuv::SwapUVPlane(out, 0, out, 0, static_cast<int>(width), 1);
    }
    static void unpack(const u8* in, u32* out, size_t width) {
        std::vector<u8> words(2 * width);
        libyuv::SwapUVPlane(in, 0, words.data(), 0, static_cast<int>(width), 1);
        ToArgb(words.data(), 0, reinterpret_cast<u8*>(out), 0, static_cast<int>(width), 1);
    }
};

}  // namespace

std::vector<PixelFormat> rgb_formats() {
    using enum PixelFamily;
    using namespace libyuv;
    const std::string any = any_rgb_bus;
    return {
        {V4L2_PIX_FMT_RGB24, "24-bit RGB 8-8-8", rgb, 8, &by_libyuv<3, ARGBToRAW, RAWToARGB>,
         "RGB888|GBR888|RBG888"},
        {V4L2_PIX_FMT_BGR24, "24-bit BGR 8-8-8", rgb, 8, &by_libyuv<3, ARGBToRGB24, RGB24ToARGB>,
         "BGR888"},
        {V4L2_PIX_FMT_RGB565, "16-bit RGB 5-6-5", rgb, 6, &by_libyuv<2, ARGBToRGB565, RGB565ToARGB>,
         "RGB565|BGR565"},
        {V4L2_PIX_FMT_RGB565X, "16-bit RGB 5-6-5 BE", rgb, 6,
         &row_by_row<BigEndianRow<ARGBToRGB565, RGB565ToARGB>>, "RGB565"},
        {V4L2_PIX_FMT_RGB555, "16-bit A/XRGB 1-5-5-5", rgb, 5,
         &by_libyuv<2, ARGBToARGB1555, ARGB1555ToARGB>, "RGB555"},
        {V4L2_PIX_FMT_RGB555X, "16-bit A/XRGB 1-5-5-5 BE", rgb, 5,
         &row_by_row<BigEndianRow<ARGBToARGB1555, ARGB1555ToARGB>>, "RGB555"},
        {V4L2_PIX_FMT_RGB32, "32-bit A/XRGB 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBToBGRA, BGRAToARGB>,
         "ARGB"},
        {V4L2_PIX_FMT_ARGB32, "32-bit ARGB 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBToBGRA, BGRAToARGB>,
         "ARGB"},
        {V4L2_PIX_FMT_XBGR32, "32-bit BGRX 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBCopy, ARGBCopy>,
         any},
        {V4L2_PIX_FMT_ABGR32, "32-bit BGRA 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBCopy, ARGBCopy>,
         any},
        {V4L2_PIX_FMT_BGR32, "32-bit BGRA/X 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBCopy, ARGBCopy>,
         any},
        {V4L2_PIX_FMT_RGBX32, "32-bit RGBX 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBToABGR, ABGRToARGB>,
         any},
        {V4L2_PIX_FMT_RGBA32, "32-bit RGBA 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBToABGR, ABGRToARGB>,
         any},
        {V4L2_PIX_FMT_BGRX32, "32-bit XBGR 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBToRGBA, RGBAToARGB>,
         any},
        {V4L2_PIX_FMT_BGRA32, "32-bit ABGR 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBToRGBA, RGBAToARGB>,
         any},
        {V4L2_PIX_FMT_XRGB32, "32-bit XRGB 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBToBGRA, BGRAToARGB>,
         any},
        {uapi::pix_fmt_rgb48, "48-bit RGB 16-16-16", rgb, 16, &row_by_row<Rgb48Row<0>>, any},
        {uapi::pix_fmt_bgr48, "48-bit BGR 16-16-16", rgb, 16, &row_by_row<Rgb48Row<2>>, any},
    };
}

}  // namespace subdevsim
