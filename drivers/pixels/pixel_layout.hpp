// How pixels lie in memory. Each family of formats has a file with its layouts and its rows.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "drivers/pixels/image.hpp"
#include "drivers/pixels/vectorized.hpp"
#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

// A row of a plane is a whole number of groups of pixels. Each band of `vertical_subsampling` rows
// of the image takes `band_rows` rows of the plane.
struct PlaneShape {
    u32 group_pixels;
    u32 group_bytes;
    u32 vertical_subsampling = 1;
    u32 band_rows = 1;
    u32 stride_step = 1;

    u64 least_stride(u32 width) const {
        return (u64{width} + group_pixels - 1) / group_pixels * group_bytes;
    }
    u32 rows(u32 height) const {
        return static_cast<u32>((u64{height} + vertical_subsampling - 1) / vertical_subsampling *
                                band_rows);
    }
    // V4L2 scales the stride of the first plane for the planes that share its buffer.
    u64 stride_after(const PlaneShape& first, u64 first_stride) const {
        return first_stride * group_bytes * first.group_pixels /
               (u64{group_pixels} * first.group_bytes);
    }
};

// One colour plane in a buffer.
template <class Byte>
struct PlaneView {
    Byte* start;
    u32 stride;

    Byte* row(u32 y) const { return start + size_t{y} * stride; }
};
using PlanesToWrite = std::span<const PlaneView<u8>>;
using PlanesToRead = std::span<const PlaneView<const u8>>;

struct PixelLayout {
    // Luma, and then any chroma planes. A compressed format's shape gives its buffers' capacity.
    std::span<const PlaneShape> planes;
    // Returns the bytes used in each memory plane, which are at most the format's buffer_sizes().
    std::vector<u32> (*pack)(const Image& in, const VideoFormat& format, PlanesToWrite out);
    // Fills an image that has the format's size and encoding. It may be null.
    void (*unpack)(PlanesToRead in, const VideoFormat& format, const Image& out);

    // Whether any pair of rows can be written alone, and moved to another stride.
    bool has_plain_rows() const {
        return std::ranges::all_of(planes, [](const PlaneShape& shape) {
            return shape.vertical_subsampling <= 2 && shape.band_rows == 1;
        });
    }
};

// The layout of one plane whose rows do not depend on each other. `Row` has the `shape`, the
// image's `Pixel` type, and a `pack` and an `unpack` that take (in, out, width).
template <class Row>
inline constexpr PixelLayout row_by_row{
    {&Row::shape, 1},
    [](const Image& in, const VideoFormat& format, PlanesToWrite out) {
        vectorized([&] {
            for (u32 y = 0; y < in.size().height; ++y)
                Row::pack(in.row<typename Row::Pixel>(y), out[0].row(y), in.size().width);
        });
        return format.buffer_sizes();
    },
    [](PlanesToRead in, const VideoFormat& /*format*/, const Image& out) {
        vectorized([&] {
            for (u32 y = 0; y < out.size().height; ++y)
                Row::unpack(in[0].row(y), out.row<typename Row::Pixel>(y), out.size().width);
        });
    }};

// Where each colour plane lies, given a pointer for each memory plane.
template <class Byte>
std::vector<PlaneView<Byte>> color_planes(const VideoFormat& format,
                                          std::span<Byte* const> memory) {
    const auto shapes = format.pixel->layout->planes;
    std::vector<PlaneView<Byte>> views(shapes.size());
    for (size_t i = 0; i < shapes.size(); ++i) {
        if (i < format.pixel->memory_planes)
            views[i] = {memory[i], format.planes.at(i).stride};
        else
            views[i] = {views[i - 1].row(shapes[i - 1].rows(format.size.height)),
                        static_cast<u32>(shapes[i].stride_after(shapes[0], views[0].stride))};
    }
    return views;
}

// For PixelFormat::bus_names.
inline constexpr const char* any_rgb_bus = "RGB|BGR|GBR|RBG|ARGB";
inline constexpr const char* any_yuv_bus = "YU|YV|UY|VY|VU|YD|AYUV";

std::vector<PixelFormat> rgb_formats();
std::vector<PixelFormat> yuv_formats();
std::vector<PixelFormat> grey_formats();
std::vector<PixelFormat> metadata_formats();
std::vector<PixelFormat> bayer_formats();
std::vector<PixelFormat> jpeg_formats();
std::vector<PixelFormat> pattern_formats();

}  // namespace subdevsim
