#include "drivers/pixels/video_format.hpp"

namespace subdevsim {

std::vector<VideoFormat::Plane> VideoFormat::color_planes() const {
    using enum uapi::PixelLayout;
    const u32 half_width = (size.width + 1) / 2;
    const u32 half_height = (size.height + 1) / 2;
    const Plane luma{2 * half_width, size.height};
    switch (pixel->layout) {
    case nv12:
    case nv21:
        return {luma, {luma.stride, half_height}};
    case nv16:
        return {luma, luma};
    case yuv420:
        return {luma, {half_width, half_height}, {half_width, half_height}};
    case yuyv:
    case uyvy:
    case yvyu:
    case vyuy:
        return {{4 * half_width, size.height}};
    case bayer_packed: {
        const u32 group = pixel->bits == 12 ? 2 : 4;  // pixels that share their low-bit bytes
        return {{(size.width + group - 1) / group * group * pixel->bits / 8, size.height}};
    }
    default:
        return {{size.width * pixel->bits / 8, size.height}};
    }
}

std::vector<u32> VideoFormat::buffer_sizes() const {
    std::vector<u32> sizes(pixel->memory_planes);
    size_t index = 0;
    for (const Plane& plane : color_planes())
        sizes[std::min(index++, sizes.size() - 1)] += plane.bytes();
    return sizes;
}

std::string to_string(const VideoFormat& format) {
    return uapi::fourcc_name(format.pixel->fourcc) + '/' + to_string(format.size);
}

}  // namespace subdevsim
