#include <cstdio>
// libjpeg's headers need FILE, and this order.
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include "drivers/scene/footage/orientation.hpp"
#include "drivers/scene/footage/photo.hpp"

namespace subdevsim {
namespace {

constexpr u32 largest_jpeg_side = 16384;
// All of a progressive JPEG is held in memory while it is decoded, at whatever scale.
constexpr size_t most_progressive_pixels = size_t{8192} * 8192;
constexpr size_t most_kept_pixels = size_t{5120} * 4096;
constexpr int most_jpeg_scans = 100;

[[noreturn]] void throw_jpeg_error(j_common_ptr jpeg) {
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    reject("it is broken as a JPEG: {}", field_text(message));
}

// libjpeg only warns of lost data, and shows grey in its place.
void check_jpeg_warning(j_common_ptr jpeg, int /*level*/) {
    const int code = jpeg->err->msg_code;
    if (code == JWRN_JPEG_EOF) reject("it is broken as a JPEG: it is cut short");
    if (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC)
        throw_jpeg_error(jpeg);
}

// A scan takes a few bytes to write, and a pass over the whole picture to read.
void limit_jpeg_scans(j_common_ptr jpeg) {
    if (reinterpret_cast<j_decompress_ptr>(jpeg)->input_scan_number > most_jpeg_scans)
        reject("it is broken as a JPEG: it has more than {} scans", most_jpeg_scans);
}

Orientation jpeg_orientation(const jpeg_decompress_struct& jpeg) {
    constexpr std::string_view prefix("Exif\0\0", 6);
    for (auto* marker = jpeg.marker_list; marker; marker = marker->next) {
        const std::string_view data(reinterpret_cast<char*>(marker->data), marker->data_length);
        if (data.starts_with(prefix)) return Orientation::from_exif(data.substr(prefix.size()));
    }
    return {};
}

u32 jpeg_reduction(Size upright, std::optional<Size> to_fill) {
    u32 by = 1;
    const auto half_would_do = [&] {
        return to_fill && upright.width / by / 2 >= to_fill->width &&
               upright.height / by / 2 >= to_fill->height;
    };
    while (by < 8 && (upright.area() / by / by > most_kept_pixels || half_would_do())) by *= 2;
    return by;
}

// Adobe's files, which are nearly all, store how little ink there is.
void inks_to_rgb(const Image& image, bool inverted) {
    for (u32& pixel : std::span(image.row<u32>(0), image.size().area())) {
        const u32 paper = inverted ? pixel : ~pixel;
        const auto level = [&](int shift) { return (paper >> shift & 255) * (paper >> 24) / 255; };
        pixel = 0xff000000 | level(0) << 16 | level(8) << 8 | level(16);
    }
}

}  // namespace

Image decode_jpeg(const FootageFile& file, const PhotoRequest& request) {
    const FileStream stream = open_stream(file, request.abandoned);
    jpeg_error_mgr errors{};
    jpeg_progress_mgr progress{};
    jpeg_decompress_struct jpeg{};
    jpeg.err = jpeg_std_error(&errors);
    errors.error_exit = throw_jpeg_error;
    errors.emit_message = check_jpeg_warning;
    jpeg_create_decompress(&jpeg);
    const std::unique_ptr<jpeg_decompress_struct, decltype(&jpeg_destroy_decompress)> cleanup(
        &jpeg, jpeg_destroy_decompress);
    progress.progress_monitor = limit_jpeg_scans;
    jpeg.progress = &progress;
    jpeg_stdio_src(&jpeg, stream.get());
    jpeg_save_markers(&jpeg, JPEG_APP0 + 1, 0xffff);
    jpeg_read_header(&jpeg, TRUE);

    const Size stored{jpeg.image_width, jpeg.image_height};
    if (std::max(stored.width, stored.height) > largest_jpeg_side)
        reject("it has a side of more than {} pixels", largest_jpeg_side);
    if (jpeg_has_multiple_scans(&jpeg) && stored.area() > most_progressive_pixels)
        reject("it is progressive, and has more than {} pixels", most_progressive_pixels);
    if (request.check_only) return {};

    const Orientation orientation = jpeg_orientation(jpeg);
    const bool has_inks = jpeg.out_color_space == JCS_CMYK;
    if (!has_inks) jpeg.out_color_space = JCS_EXT_BGRA;
    jpeg.scale_denom = jpeg_reduction(
        orientation.transposed ? Size{stored.height, stored.width} : stored, request.to_fill);
    jpeg_start_decompress(&jpeg);
    const Image image({}, {jpeg.output_width, jpeg.output_height});
    while (jpeg.output_scanline < jpeg.output_height) {
        u8* row = image.row<u8>(jpeg.output_scanline);
        jpeg_read_scanlines(&jpeg, &row, 1);
    }
    if (has_inks) inks_to_rgb(image, jpeg.saw_Adobe_marker);
    return orientation.upright(image);
}

}  // namespace subdevsim
