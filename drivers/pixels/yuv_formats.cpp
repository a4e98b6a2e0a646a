#include <libyuv/planar_functions.h>

#include <algorithm>

#include "drivers/pixels/avx2_rows.hpp"
#include "drivers/pixels/pixel_layout.hpp"
#include "drivers/pixels/ycbcr.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

enum class ChromaOrder { uv, vu };

// The samples of one row, with its two kinds of chroma in the order that they have in memory.
struct YuvRow {
    YuvRow(u32 width, u32 across)
        : first((width + across - 1) / across), second(first.size()), luma(first.size() * across) {}

    u8* cb(ChromaOrder order) { return (order == ChromaOrder::uv ? first : second).data(); }
    u8* cr(ChromaOrder order) { return (order == ChromaOrder::uv ? second : first).data(); }

    std::vector<u8> first, second, luma;
};

// Each arrangement of samples has its subsampling, its planes' shapes, and a way to store and to
// load row `y`. This one has two pixels in four bytes, of which `LumaAt` is the first with luma.
template <size_t LumaAt>
struct Packed422 {
    static constexpr u32 across = 2, down = 1;
    static constexpr PlaneShape shapes[] = {{2, 4}};

    static void interleave(const u8* __restrict luma, const u8* __restrict first,
                           const u8* __restrict second, u8* __restrict out, size_t pairs) {
        for (size_t i = 0; i < pairs; ++i) {
            out[4 * i + LumaAt] = luma[2 * i];
            out[4 * i + 1 - LumaAt] = first[i];
            out[4 * i + 2 + LumaAt] = luma[2 * i + 1];
            out[4 * i + 3 - LumaAt] = second[i];
        }
    }
    static void separate(const u8* __restrict in, u8* __restrict luma, u8* __restrict first,
                         u8* __restrict second, size_t pairs) {
        for (size_t i = 0; i < pairs; ++i) {
            luma[2 * i] = in[4 * i + LumaAt];
            first[i] = in[4 * i + 1 - LumaAt];
            luma[2 * i + 1] = in[4 * i + 2 + LumaAt];
            second[i] = in[4 * i + 3 - LumaAt];
        }
    }

    static void store(const YuvRow& row, PlanesToWrite out, u32 y) {
        vectorized([&] {
            interleave(row.luma.data(), row.first.data(), row.second.data(), out[0].row(y),
                       row.first.size());
        });
    }
    static void load(PlanesToRead in, u32 y, YuvRow& row) {
        vectorized([&] {
            separate(in[0].row(y), row.luma.data(), row.first.data(), row.second.data(),
                     row.first.size());
        });
    }
};

// Each pixel has its three samples, and an opaque alpha.
struct Packed444 {
    static constexpr u32 across = 1, down = 1;
    static constexpr PlaneShape shapes[] = {{1, 4}};

    static void store(const YuvRow& row, PlanesToWrite out, u32 y) {
        u8* pixel = out[0].row(y);
        for (size_t x = 0; x < row.luma.size(); ++x, pixel += 4) {
            pixel[0] = row.luma[x];
            pixel[1] = row.first[x];
            pixel[2] = row.second[x];
            pixel[3] = 0xff;
        }
    }
    static void load(PlanesToRead in, u32 y, YuvRow& row) {
        const u8* pixel = in[0].row(y);
        for (size_t x = 0; x < row.luma.size(); ++x, pixel += 4) {
            row.luma[x] = pixel[0];
            row.first[x] = pixel[1];
            row.second[x] = pixel[2];
        }
    }
};

template <u32 Across, u32 Down>
struct SemiPlanar {
    static constexpr u32 across = Across, down = Down;
    static constexpr PlaneShape shapes[] = {{Across, Across}, {Across, 2, Down}};

    static void store(const YuvRow& row, PlanesToWrite out, u32 y) {
        if (y % Down != 0) return;
        libyuv::MergeUVPlane(row.first.data(), 0, row.second.data(), 0, out[1].row(y / Down), 0,
                             static_cast<int>(row.first.size()), 1);
    }
    static void load(PlanesToRead in, u32 y, YuvRow& row) {
        std::copy_n(in[0].row(y), row.luma.size(), row.luma.begin());
        libyuv::SplitUVPlane(in[1].row(y / Down), 0, row.first.data(), 0, row.second.data(), 0,
                             static_cast<int>(row.first.size()), 1);
    }
};

template <u32 Across, u32 Down>
struct Planar {
    static constexpr u32 across = Across, down = Down;
    static constexpr PlaneShape shapes[] = {{Across, Across}, {Across, 1, Down}, {Across, 1, Down}};

    static void store(const YuvRow& row, PlanesToWrite out, u32 y) {
        if (y % Down != 0) return;
        std::ranges::copy(row.first, out[1].row(y / Down));
        std::ranges::copy(row.second, out[2].row(y / Down));
    }
    static void load(PlanesToRead in, u32 y, YuvRow& row) {
        std::copy_n(in[0].row(y), row.luma.size(), row.luma.begin());
        std::copy_n(in[1].row(y / Down), row.first.size(), row.first.begin());
        std::copy_n(in[2].row(y / Down), row.second.size(), row.second.begin());
    }
};

template <class Samples, ChromaOrder Order>
std::vector<u32> pack_yuv(const Image& in, const VideoFormat& format, PlanesToWrite out) {
    const YcbcrMatrix matrix(format.color);
    const u32 width = in.size().width;
    YuvRow row(width, Samples::across);
    for (u32 y = 0; y < in.size().height; ++y) {
        // Luma that has a plane of its own goes straight there.
        u8* luma = std::size(Samples::shapes) > 1 ? out[0].row(y) : row.luma.data();
        rgb_to_luma(matrix, in.row<u32>(y), luma, width);
        for (size_t x = width; x < row.luma.size(); ++x) luma[x] = luma[x - 1];
        if (y % Samples::down == 0)
            rgb_to_chroma<Samples::across, Samples::down>(matrix, in, y, row.cb(Order),
                                                          row.cr(Order));
        Samples::store(row, out, y);
    }
    return format.buffer_sizes();
}

// What webcams give has a quicker way, for all but the last few columns.
template <size_t LumaAt, ChromaOrder Order>
std::vector<u32> pack_422(const Image& in, const VideoFormat& format, PlanesToWrite out) {
    const YcbcrMatrix matrix(format.color);
    std::array chroma{matrix.cb.around(128), matrix.cr.around(128)};
    if (Order == ChromaOrder::vu) std::swap(chroma[0], chroma[1]);
    size_t done = 0;
    for (u32 y = 0; y < in.size().height; ++y)
        done = avx2::pack_422(matrix.luma.around(matrix.black), chroma, LumaAt, in.row<u32>(y),
                              out[0].row(y), in.size().width);
    if (done == in.size().width) return format.buffer_sizes();
    const PlaneView<u8> rest{out[0].start + 2 * done, out[0].stride};
    return pack_yuv<Packed422<LumaAt>, Order>(
        in.view({static_cast<s32>(done), 0, in.size().shrunk_by(static_cast<u32>(done), 0)}),
        format, {&rest, 1});
}

template <class Samples, ChromaOrder Order>
void unpack_yuv(PlanesToRead in, const VideoFormat& format, const Image& out) {
    const YcbcrMatrix matrix(format.color);
    YuvRow row(out.size().width, Samples::across);
    for (u32 y = 0; y < out.size().height; ++y) {
        Samples::load(in, y, row);
        ycbcr_to_rgb(matrix, row.luma.data(), row.cb(Order), row.cr(Order), Samples::across,
                     out.row<u32>(y), out.size().width);
    }
}

template <class Samples, ChromaOrder Order>
constexpr PixelLayout yuv_layout{Samples::shapes, pack_yuv<Samples, Order>,
                                 unpack_yuv<Samples, Order>};
template <size_t LumaAt, ChromaOrder Order>
constexpr PixelLayout yuv_layout<Packed422<LumaAt>, Order>{
    Packed422<LumaAt>::shapes, pack_422<LumaAt, Order>, unpack_yuv<Packed422<LumaAt>, Order>};

}  // namespace

std::vector<PixelFormat> yuv_formats() {
    using enum PixelFamily;
    using enum ChromaOrder;
    const std::string any = any_yuv_bus;
    return {
        {V4L2_PIX_FMT_YUYV, "YUYV 4:2:2", yuv, 8, &yuv_layout<Packed422<0>, uv>, "YUYV"},
        {V4L2_PIX_FMT_UYVY, "UYVY 4:2:2", yuv, 8, &yuv_layout<Packed422<1>, uv>, "UYVY"},
        {V4L2_PIX_FMT_YVYU, "YVYU 4:2:2", yuv, 8, &yuv_layout<Packed422<0>, vu>, "YVYU"},
        {V4L2_PIX_FMT_VYUY, "VYUY 4:2:2", yuv, 8, &yuv_layout<Packed422<1>, vu>, "VYUY"},
        {V4L2_PIX_FMT_NV12, "Y/UV 4:2:0", yuv, 8, &yuv_layout<SemiPlanar<2, 2>, uv>, any},
        {V4L2_PIX_FMT_NV21, "Y/VU 4:2:0", yuv, 8, &yuv_layout<SemiPlanar<2, 2>, vu>, any},
        {V4L2_PIX_FMT_NV16, "Y/UV 4:2:2", yuv, 8, &yuv_layout<SemiPlanar<2, 1>, uv>, any},
        {V4L2_PIX_FMT_YUV420, "Planar YUV 4:2:0", yuv, 8, &yuv_layout<Planar<2, 2>, uv>, any},
        {V4L2_PIX_FMT_NV12M, "Y/UV 4:2:0 (N-C)", yuv, 8, &yuv_layout<SemiPlanar<2, 2>, uv>, any, 2},
        {V4L2_PIX_FMT_YUV420M, "Planar YUV 4:2:0 (N-C)", yuv, 8, &yuv_layout<Planar<2, 2>, uv>, any,
         3},
        {V4L2_PIX_FMT_YUVA32, "32-bit YUVA 8-8-8-8", yuv, 8, &yuv_layout<Packed444, uv>, any},
        {V4L2_PIX_FMT_YUVX32, "32-bit YUVX 8-8-8-8", yuv, 8, &yuv_layout<Packed444, uv>, any},
        {V4L2_PIX_FMT_NV61, "Y/VU 4:2:2", yuv, 8, &yuv_layout<SemiPlanar<2, 1>, vu>, any},
        {V4L2_PIX_FMT_NV24, "Y/UV 4:4:4", yuv, 8, &yuv_layout<SemiPlanar<1, 1>, uv>, any},
        {V4L2_PIX_FMT_NV42, "Y/VU 4:4:4", yuv, 8, &yuv_layout<SemiPlanar<1, 1>, vu>, any},
        {V4L2_PIX_FMT_YVU420, "Planar YVU 4:2:0", yuv, 8, &yuv_layout<Planar<2, 2>, vu>, any},
        {V4L2_PIX_FMT_YUV422P, "Planar YUV 4:2:2", yuv, 8, &yuv_layout<Planar<2, 1>, uv>, any},
        {V4L2_PIX_FMT_NV21M, "Y/VU 4:2:0 (N-C)", yuv, 8, &yuv_layout<SemiPlanar<2, 2>, vu>, any, 2},
        {V4L2_PIX_FMT_NV16M, "Y/UV 4:2:2 (N-C)", yuv, 8, &yuv_layout<SemiPlanar<2, 1>, uv>, any, 2},
        {V4L2_PIX_FMT_NV61M, "Y/VU 4:2:2 (N-C)", yuv, 8, &yuv_layout<SemiPlanar<2, 1>, vu>, any, 2},
        {V4L2_PIX_FMT_YVU420M, "Planar YVU 4:2:0 (N-C)", yuv, 8, &yuv_layout<Planar<2, 2>, vu>, any,
         3},
        {V4L2_PIX_FMT_YUV422M, "Planar YUV 4:2:2 (N-C)", yuv, 8, &yuv_layout<Planar<2, 1>, uv>, any,
         3},
        {V4L2_PIX_FMT_YVU422M, "Planar YVU 4:2:2 (N-C)", yuv, 8, &yuv_layout<Planar<2, 1>, vu>, any,
         3},
        {V4L2_PIX_FMT_YUV444M, "Planar YUV 4:4:4 (N-C)", yuv, 8, &yuv_layout<Planar<1, 1>, uv>, any,
         3},
        {V4L2_PIX_FMT_YVU444M, "Planar YVU 4:4:4 (N-C)", yuv, 8, &yuv_layout<Planar<1, 1>, vu>, any,
         3},
    };
}

}  // namespace subdevsim
