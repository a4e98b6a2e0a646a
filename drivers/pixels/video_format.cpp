#include "drivers/pixels/video_format.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "drivers/pixels/pixel_layout.hpp"

namespace subdevsim {
namespace {

constexpr u64 largest_request = u64{1} << 30;
// No image fills this, and it still fits in 32 bits when it is rounded up to pages.
constexpr u64 largest_plane = 3 * largest_request;
// Even the smallest picture has headers.
constexpr u32 least_compressed_size = 4096;

// `shapes` are the colour planes that share the buffer.
u64 bytes_of_planes(std::span<const PlaneShape> shapes, u64 stride, u32 height) {
    u64 bytes = 0;
    for (const PlaneShape& shape : shapes)
        bytes +=
            std::min(shape.stride_after(shapes[0], stride), largest_plane) * shape.rows(height);
    return bytes;
}

VideoFormat::Plane lay_out_plane(std::span<const PlaneShape> shapes, Size size, u64 alignment,
                                 VideoFormat::Plane at_least) {
    const u64 group = shapes[0].group_bytes;
    const u64 group_column = std::max<u64>(bytes_of_planes(shapes, group, size.height), group);
    const u64 longest = std::max<u64>(largest_request * group / group_column, 1);
    const u64 step = shapes[0].stride_step;
    alignment = std::max(std::min(std::lcm(alignment, step), longest) / step * step, step);

    const u64 requested = std::min<u64>(at_least.stride, longest / alignment * alignment);
    const u64 unaligned = std::max(shapes[0].least_stride(size.width), requested);
    const u64 stride = std::min((unaligned + alignment - 1) / alignment * alignment, largest_plane);
    const u64 bytes = std::max(bytes_of_planes(shapes, stride, size.height),
                               std::min<u64>(at_least.size, largest_request));
    return {static_cast<u32>(stride), static_cast<u32>(std::min(bytes, largest_plane))};
}

}  // namespace

void VideoFormat::lay_out(u32 stride_alignment, std::span<const Plane> at_least) {
    if (pixel->structure_size) size = {pixel->structure_size, 1};
    const bool has_lines = pixel->family != PixelFamily::compressed && !pixel->structure_size;
    const auto shapes = pixel->layout->planes;
    std::vector<Plane> result(pixel->memory_planes);  // `at_least` may be `planes` itself
    for (size_t i = 0; i < result.size(); ++i) {
        const Plane request = i < at_least.size() ? at_least[i] : Plane{};
        const auto sharing = result.size() == 1 ? shapes : shapes.subspan(i, 1);
        result[i] = has_lines ? lay_out_plane(sharing, size, stride_alignment, request)
                              : lay_out_plane(sharing, size, 1, {0, request.size});
        if (pixel->family == PixelFamily::compressed)
            result[i] = {0, std::max(result[i].size, least_compressed_size)};
    }
    planes = std::move(result);
}

std::vector<u32> VideoFormat::buffer_sizes() const {
    std::vector<u32> sizes(planes.size());
    std::ranges::transform(planes, sizes.begin(), &Plane::size);
    return sizes;
}

std::string to_string(const VideoFormat& format) {
    return uapi::fourcc_name(format.pixel->fourcc) + '/' + to_string(format.size);
}

}  // namespace subdevsim
