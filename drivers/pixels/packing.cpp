#include "drivers/pixels/packing.hpp"

#include <numeric>

#include "drivers/pixels/pixel_layout.hpp"

namespace subdevsim {

Encoding encoding_for(const PixelFormat& pixel) {
    if (pixel.family == PixelFamily::bayer)
        return {Encoding::bayer, pixel.order, static_cast<u8>(pixel.depth)};
    return {pixel.family == PixelFamily::metadata ? Encoding::data : Encoding::rgb};
}

std::vector<u32> pack(const Image& image, const VideoFormat& format, std::span<u8* const> memory,
                      u32 left, u32 top) {
    const PixelLayout& layout = *format.pixel->layout;
    auto planes = color_planes(format, memory);
    for (size_t i = 0; i < planes.size(); ++i) {
        const PlaneShape& shape = layout.planes[i];
        planes[i].start = planes[i].row(shape.rows(top)) + shape.least_stride(left);
    }
    return layout.pack(image, format, planes);
}

Rect whole_blocks(const Rect& part, const VideoFormat& format) {
    Size block{2, 2};
    for (const PlaneShape& shape : format.pixel->layout->planes)
        block.width = std::lcm(block.width, shape.group_pixels);
    return part.on_grid(block, format.size);
}

Image unpack(std::span<const u8* const> memory, const VideoFormat& format) {
    Image image(encoding_for(*format.pixel), format.size);
    format.pixel->layout->unpack(color_planes(format, memory), format, image);
    return image;
}

Rows unpack_rows(std::span<const u8* const> memory, const VideoFormat& format) {
    if (format.pixel->family != PixelFamily::bayer) return unpack(memory, format);
    const Image one_row(encoding_for(*format.pixel), {format.size.width, 1});
    const PlaneView<const u8> plane = color_planes(format, memory).front();
    return Rows::painted<u16>(one_row.encoding(), format.size, [=](u32 y, u16* out) {
        const PlaneView<const u8> row{plane.row(y), plane.stride};
        format.pixel->layout->unpack({&row, 1}, format, one_row);
        std::copy_n(one_row.row<u16>(0), format.size.width, out);
    });
}

}  // namespace subdevsim
