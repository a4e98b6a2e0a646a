#include <png.h>

#include "drivers/scene/footage/orientation.hpp"
#include "drivers/scene/footage/photo.hpp"

namespace subdevsim {
namespace {

constexpr u32 largest_png_side = 8192;

// With its alpha.
Image read_png(const FootageFile& file, const PhotoRequest& request) {
    const FileStream stream = open_stream(file, request.abandoned);
    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    const std::unique_ptr<png_image, decltype(&png_image_free)> cleanup(&png, png_image_free);
    const auto check = [&](int succeeded) {
        if (succeeded) return;
        reject("it is broken as a PNG: {}",
               feof(stream.get()) ? "it is cut short" : field_text(png.message));
    };
    check(png_image_begin_read_from_stdio(&png, stream.get()));
    if (std::max(png.width, png.height) > largest_png_side)
        reject("it has a side of more than {} pixels", largest_png_side);
    if (request.check_only) return {};
    png.format = PNG_FORMAT_BGRA;
    png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
    Image image({}, {png.width, png.height});
    check(png_image_finish_read(&png, nullptr, image.data(), image.stride(), nullptr));
    return image;
}

// libpng's simple interface tells of no EXIF data. Walking the chunks also finds a missing end.
Orientation png_orientation(const FootageFile& file) {
    constexpr size_t signature_bytes = 8, header_bytes = 8, checksum_bytes = 4;
    constexpr size_t most_exif_bytes = 1 << 16;
    Orientation orientation;
    for (u64 at = signature_bytes;;) {
        const std::string header = read_text(file, at, header_bytes);
        if (header.size() < header_bytes || header.back() == '\0')
            reject("it is broken as a PNG: it is cut short");
        if (header.ends_with("IEND")) return orientation;
        const size_t length = png_get_uint_32(reinterpret_cast<const u8*>(header.data()));
        if (header.ends_with("eXIf"))
            orientation = Orientation::from_exif(
                read_text(file, at + header_bytes, std::min(length, most_exif_bytes)));
        at += header_bytes + length + checksum_bytes;
    }
}

// As if printed on paper: a QR code is often black on transparent black.
u32 over_white(u32 pixel) {
    const u32 alpha = pixel >> 24;
    const auto channel = [&](int shift) {
        return (255 - ((255 - (pixel >> shift & 255)) * alpha + 127) / 255) << shift;
    };
    return 0xff000000 | channel(16) | channel(8) | channel(0);
}

}  // namespace

Image decode_png(const FootageFile& file, const PhotoRequest& request) {
    const Image image = read_png(file, request);
    const Orientation orientation = png_orientation(file);
    if (request.check_only) return {};
    for (u32& pixel : std::span(image.row<u32>(0), image.size().area()))
        if (pixel < 0xff000000) pixel = over_white(pixel);
    return orientation.upright(image);
}

Image decode_plain_png(const FootageFile& file) {
    Image image = read_png(file, {});
    for (u32& pixel : std::span(image.row<u32>(0), image.size().area())) pixel |= 0xff000000;
    return image;
}

}  // namespace subdevsim
