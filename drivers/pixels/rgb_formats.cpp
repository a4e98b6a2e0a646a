#include <libyuv/convert_argb.h>
#include <libyuv/convert_from_argb.h>
#include <libyuv/planar_functions.h>

#include "drivers/pixels/pixel_layout.hpp"
#include "uapi/v4l2.hpp"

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

}  // namespace

std::vector<PixelFormat> rgb_formats() {
    using enum PixelFamily;
    using namespace libyuv;
    return {
        {V4L2_PIX_FMT_RGB24, "24-bit RGB 8-8-8", rgb, 8, &by_libyuv<3, ARGBToRAW, RAWToARGB>,
         "RGB888|GBR888|RBG888"},
        {V4L2_PIX_FMT_BGR24, "24-bit BGR 8-8-8", rgb, 8, &by_libyuv<3, ARGBToRGB24, RGB24ToARGB>,
         "BGR888"},
        {V4L2_PIX_FMT_RGB565, "16-bit RGB 5-6-5", rgb, 6, &by_libyuv<2, ARGBToRGB565, RGB565ToARGB>,
         "RGB565|BGR565"},
        {V4L2_PIX_FMT_ARGB32, "32-bit ARGB 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBToBGRA, BGRAToARGB>,
         "ARGB"},
        {V4L2_PIX_FMT_XBGR32, "32-bit BGRX 8-8-8-8", rgb, 8, &by_libyuv<4, ARGBCopy, ARGBCopy>,
         "RGB|BGR|GBR|RBG|ARGB"},
    };
}

}  // namespace subdevsim
