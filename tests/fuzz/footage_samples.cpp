#include "tests/fuzz/footage_samples.hpp"

#include <cstdio>
// libjpeg's header needs FILE.
#include <jpeglib.h>
#include <png.h>
#include <sys/mman.h>

#include "drivers/scene/footage/y4m_format.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

using namespace std::string_literals;

constexpr Size sample_size{19, 9};

std::string exif_turning(char orientation) {
    return orientation % 2 ? "MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0"s + orientation + "\0\0"s
                           : "II*\0\x08\0\0\0\1\0\x12\1\3\0\1\0\0\0"s + orientation + "\0\0\0"s;
}

std::string sample_jpeg(J_COLOR_SPACE space, int components, bool progressive, char orientation) {
    jpeg_error_mgr errors{};
    jpeg_compress_struct jpeg{};
    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_compress(&jpeg);
    u8* bytes = nullptr;
    unsigned long length = 0;
    jpeg_mem_dest(&jpeg, &bytes, &length);
    jpeg.image_width = sample_size.width;
    jpeg.image_height = sample_size.height;
    jpeg.input_components = components;
    jpeg.in_color_space = space;
    jpeg_set_defaults(&jpeg);
    jpeg.optimize_coding = TRUE;
    if (progressive) jpeg_simple_progression(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    const std::string exif = "Exif\0\0"s + exif_turning(orientation);
    jpeg_write_marker(&jpeg, JPEG_APP0 + 1, as_input(exif).data(), static_cast<u32>(exif.size()));
    std::string samples = noise(0, size_t{4} * sample_size.width);
    auto* row = reinterpret_cast<u8*>(samples.data());
    for (u32 y = 0; y < sample_size.height; ++y) jpeg_write_scanlines(&jpeg, &row, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    std::string file(bytes, bytes + length);
    free(bytes);
    return file;
}

std::string sample_png(u32 format, char orientation) {
    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    png.width = 5;
    png.height = 3;
    png.format = format;
    png.colormap_entries = 256;
    const std::string samples = noise(0, 1024);
    std::string file(4096, 0);
    size_t length = file.size();
    require(
        png_image_write_to_memory(&png, file.data(), &length, 0, samples.data(), 0, samples.data()),
        "a PNG can be written");
    file.resize(length);
    constexpr size_t end_of_header = 33;
    const std::string exif = exif_turning(orientation);
    file.insert(end_of_header, "\0\0\0"s + static_cast<char>(exif.size()) + "eXIf" + exif + "0000");
    mend_png_checksums(file);
    return file;
}

std::string sample_y4m(const std::string& keys, const std::string& frame_keys = "") {
    const std::string header = "YUV4MPEG2 W5 H3 " + keys;
    std::string file = header + '\n';
    for (u32 frame = 0; frame < 3; ++frame)
        file += "FRAME" + frame_keys + '\n' + noise(frame, Y4mFormat(header).frame_bytes());
    return file;
}

u32 png_checksum(std::string_view bytes) {
    u32 remainder = ~0U;
    for (const char byte : bytes) {
        remainder ^= static_cast<u8>(byte);
        for (int bit = 0; bit < 8; ++bit)
            remainder = remainder >> 1 ^ (remainder & 1 ? 0xedb88320 : 0);
    }
    return ~remainder;
}

}  // namespace

const std::vector<std::string>& footage_samples() {
    static const std::vector<std::string> samples = {
        sample_jpeg(JCS_RGB, 3, false, 1),
        sample_jpeg(JCS_RGB, 3, true, 6),
        sample_jpeg(JCS_GRAYSCALE, 1, false, 3),
        sample_jpeg(JCS_CMYK, 4, false, 8),
        sample_png(PNG_FORMAT_RGB, 2),
        sample_png(PNG_FORMAT_GA, 5),
        sample_png(PNG_FORMAT_LINEAR_RGB_ALPHA, 4),
        sample_png(PNG_FORMAT_RGB_COLORMAP, 7),
        sample_y4m("F30:1 Ip A1:1 C420jpeg"),
        sample_y4m("F30000:1001 C422p10 XCOLORRANGE=FULL"),
        sample_y4m("F0:0 C411", " Ip"),
        sample_y4m("F1:2 C444alpha"),
        sample_y4m("Cmono16")};
    return samples;
}

void mend_png_checksums(std::string& png) {
    constexpr size_t signature_bytes = 8, word = 4;
    auto* bytes = reinterpret_cast<u8*>(png.data());
    for (size_t at = signature_bytes; at + 3 * word <= png.size();) {
        const size_t checksum_at = at + 2 * word + png_get_uint_32(bytes + at);
        if (checksum_at + word > png.size()) return;
        png_save_uint_32(bytes + checksum_at,
                         png_checksum({png.data() + at + word, checksum_at - at - word}));
        at = checksum_at + word;
    }
}

FootageFile file_with(std::span<const u8> bytes) {
    const std::string action = "cannot make a file";
    UniqueFd fd(checked(memfd_create("footage", MFD_CLOEXEC), action));
    checked(pwrite(fd.get(), bytes.data(), bytes.size(), 0), action);
    return {"fuzz", std::move(fd)};
}

}  // namespace subdevsim::fuzz
