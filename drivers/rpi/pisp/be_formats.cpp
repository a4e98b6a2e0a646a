#include "drivers/rpi/pisp/be_formats.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "uapi/pisp.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim::pisp {
namespace {

struct BackEndFormat {
    u32 fourcc;
    u32 alignment = 32;
    u32 pixel_bytes = 1;                      // in the first plane
    std::array<u32, 3> quarters = {4, 0, 0};  // each plane's size, against stride times height
};

#define BE_ORDERS(depth, bytes)                                                     \
    {V4L2_PIX_FMT_SRGGB##depth, 32, bytes}, {V4L2_PIX_FMT_SBGGR##depth, 32, bytes}, \
        {V4L2_PIX_FMT_SGRBG##depth, 32, bytes}, {                                   \
        V4L2_PIX_FMT_SGBRG##depth, 32, bytes                                        \
    }

constexpr BackEndFormat back_end_table[] = {
    {V4L2_PIX_FMT_YUV420, 128, 1, {4, 1, 1}},
    {V4L2_PIX_FMT_YVU420, 128, 1, {4, 1, 1}},
    {V4L2_PIX_FMT_NV12, 32, 1, {4, 2}},
    {V4L2_PIX_FMT_NV21, 32, 1, {4, 2}},
    {V4L2_PIX_FMT_YUYV, 64, 2},
    {V4L2_PIX_FMT_UYVY, 64, 2},
    {V4L2_PIX_FMT_YVYU, 64, 2},
    {V4L2_PIX_FMT_VYUY, 64, 2},
    {V4L2_PIX_FMT_YUV420M, 64, 1, {4, 1, 1}},
    {V4L2_PIX_FMT_NV12M, 32, 1, {4, 2}},
    {V4L2_PIX_FMT_NV21M, 32, 1, {4, 2}},
    {V4L2_PIX_FMT_YVU420M, 64, 1, {4, 1, 1}},
    {V4L2_PIX_FMT_YUV422M, 64, 1, {4, 2, 2}},
    {V4L2_PIX_FMT_YVU422M, 64, 1, {4, 2, 2}},
    {V4L2_PIX_FMT_YUV444M, 64, 1, {4, 4, 4}},
    {V4L2_PIX_FMT_YVU444M, 64, 1, {4, 4, 4}},
    {V4L2_PIX_FMT_RGB24, 32, 3},
    {V4L2_PIX_FMT_BGR24, 32, 3},
    {V4L2_PIX_FMT_XBGR32, 64, 4},
    {V4L2_PIX_FMT_RGBX32, 64, 4},
    {uapi::pix_fmt_rgb48, 64, 6},
    {uapi::pix_fmt_bgr48, 64, 6},
    BE_ORDERS(8, 1),
    BE_ORDERS(16, 2),
    BE_ORDERS(10, 2),
    BE_ORDERS(12, 2),
    BE_ORDERS(14, 2),
    {uapi::pisp::pix_fmt_compressed[3]},
    {uapi::pisp::pix_fmt_compressed[0]},
    {uapi::pisp::pix_fmt_compressed[1]},
    {uapi::pisp::pix_fmt_compressed[2]},
    {V4L2_PIX_FMT_GREY},
    {V4L2_PIX_FMT_Y16, 32, 2},
    {uapi::pisp::pix_fmt_compressed_mono},
};

#undef BE_ORDERS

const BackEndFormat& back_end_row(u32 fourcc) {
    const auto* found = std::ranges::find(back_end_table, fourcc, &BackEndFormat::fourcc);
    return found == std::end(back_end_table) ? back_end_table[0] : *found;
}

// Only the colour space can be chosen, and the rest follows from it.
Colorimetry back_end_color(const PixelFormat& pixel, u32 space) {
    const bool is_rgb = pixel.family == PixelFamily::rgb;
    if (!is_rgb && pixel.family != PixelFamily::yuv)
        space = V4L2_COLORSPACE_RAW;
    else if (space != V4L2_COLORSPACE_JPEG && space != V4L2_COLORSPACE_SRGB &&
             space != V4L2_COLORSPACE_SMPTE170M && space != V4L2_COLORSPACE_REC709)
        space = is_rgb ? V4L2_COLORSPACE_SRGB : V4L2_COLORSPACE_SMPTE170M;
    const u32 encoding = V4L2_MAP_YCBCR_ENC_DEFAULT(space);
    return {space, V4L2_MAP_XFER_FUNC_DEFAULT(space), encoding,
            V4L2_MAP_QUANTIZATION_DEFAULT(space == V4L2_COLORSPACE_SRGB, space, encoding)};
}

}  // namespace

std::vector<const PixelFormat*> back_end_formats() {
    std::vector<const PixelFormat*> formats;
    formats.reserve(std::size(back_end_table));
    for (const BackEndFormat& row : back_end_table)
        formats.push_back(find_pixel_format(row.fourcc));
    return formats;
}

VideoFormat nearest_back_end_format(const FormatRequest& wanted) {
    // In the driver these sums overflow.
    constexpr u64 longest_line = 1 << 20;
    constexpr u64 largest_size = 3U << 30;

    const BackEndFormat& row = back_end_row(wanted.fourcc);
    const PixelFormat* pixel = find_pixel_format(row.fourcc);
    VideoFormat format{pixel, wanted.size.bounded_to({65536, 65536}).expanded_to({16, 16}),
                       V4L2_FIELD_NONE, back_end_color(*pixel, wanted.color.colorspace)};
    format.planes.resize(pixel->memory_planes);
    for (size_t i = 0; i < format.planes.size(); ++i) {
        const auto asked = i < wanted.planes.size() ? wanted.planes[i] : VideoFormat::Plane{};
        const u64 line =
            std::clamp<u64>(asked.stride, u64{format.size.width} * row.pixel_bytes, longest_line);
        const u64 stride = (line + row.alignment - 1) / row.alignment * row.alignment;
        const u32 quarters = format.planes.size() > 1
                                 ? row.quarters[i]
                                 : std::reduce(row.quarters.begin(), row.quarters.end());
        const u64 size = std::max<u64>(asked.size, stride * format.size.height * quarters / 4);
        format.planes[i] = {static_cast<u32>(stride),
                            static_cast<u32>(std::min(size, largest_size))};
    }
    return format;
}

std::vector<PlaneRoom> plane_rooms(const VideoFormat& format) {
    std::vector<PlaneRoom> rooms;
    u64 offset = 0;
    for (const u32 quarters : back_end_row(format.pixel->fourcc).quarters) {
        if (quarters == 0) break;
        const size_t plane = format.planes.size() > 1 ? rooms.size() : 0;
        const u64 size = format.planes[plane].size;
        rooms.push_back({plane, offset, size - std::min(offset, size)});
        if (format.planes.size() == 1)
            offset += u64{format.planes[0].stride} * format.size.height * quarters / 4;
    }
    return rooms;
}

}  // namespace subdevsim::pisp
