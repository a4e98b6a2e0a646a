// Which fourccs an unknown DMA engine may write from a bus code, and what they then hold.
// clang-format off
#include <cstdio>  // jpeglib.h needs FILE and size_t before it
#include <jpeglib.h>
// clang-format on

#include <fstream>
#include <set>

#include "drivers/base/text.hpp"
#include "drivers/pixels/frame_writer.hpp"
#include "drivers/pixels/transforms.hpp"
#include "tests/support/test.hpp"
#include "tests/unit/guarded_frame.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim::test {
namespace plausible {
namespace {

constexpr u32 unknown_code = 0x5f01;
constexpr std::array<int, 3> orange{200, 120, 40};
constexpr int orange_luma = 135;

Image decoded_jpeg(std::span<const u8> bytes) {
    jpeg_decompress_struct decoder{};
    jpeg_error_mgr errors{};
    decoder.err = jpeg_std_error(&errors);
    jpeg_create_decompress(&decoder);
    jpeg_mem_src(&decoder, bytes.data(), bytes.size());
    jpeg_read_header(&decoder, TRUE);
    decoder.out_color_space = JCS_EXT_BGRA;
    jpeg_start_decompress(&decoder);
    Image image({}, {decoder.output_width, decoder.output_height});
    for (u32 y = 0; y < image.size().height; ++y) {
        JSAMPROW row = image.row<u8>(y);
        jpeg_read_scanlines(&decoder, &row, 1);
    }
    jpeg_destroy_decompress(&decoder);
    CHECK(errors.num_warnings == 0);
    return image;
}

// By how many levels of 8 the worst sample differs from a picture that is all orange.
int distance_from_orange(const Image& image, const PixelFormat& pixel, Encoding on_bus) {
    const Encoding held = image.encoding();
    int worst = 0;
    for (u32 y = 0; y < image.size().height; ++y) {
        for (u32 x = 0; x < image.size().width; ++x) {
            if (held.kind == Encoding::bayer) {
                const int level = image.row<u16>(y)[x] >> (held.depth - 8);
                worst = std::max(worst, std::abs(level - orange[held.color_at(x, y)]));
                continue;
            }
            for (u32 color = 0; color < 3; ++color) {
                const int expected = pixel.family != PixelFamily::grey ? orange[color]
                                     : on_bus.kind == Encoding::bayer
                                         ? orange[on_bus.color_at(x, y)]
                                         : orange_luma;
                worst = std::max(worst, std::abs(image.row<u8>(y)[4 * x + 2 - color] - expected));
            }
        }
    }
    return worst;
}

// Codes that differ only in how they cross the wires carry the same pictures.
std::vector<u32> one_code_of_each_kind() {
    std::vector<u32> codes{0, unknown_code};
    std::set<std::tuple<uapi::BusFamily, uapi::BusComponents, uapi::BayerOrder, u8>> kinds;
    for (const uapi::BusFormat& bus : uapi::all_bus_formats()) {
        const Encoding encoding = Encoding::of_bus_code(bus.code);
        if (kinds.emplace(bus.family, bus.components, encoding.order, encoding.depth).second)
            codes.push_back(bus.code);
    }
    return codes;
}

}  // namespace

TEST_CASE("An unknown engine may reorder, subsample and pack, but not convert", "[formats]") {
    struct Row {
        std::string_view code, plausible, implausible;
    };
    const Row rows[] = {
        {"UYVY8_1X16", "YUYV,NV12,YM24,P010,GREY", "RGB3,BA81,JPEG,HSV3,MET8"},
        {"Y10_1X10", "GREY,Y10P,Y16 -BE", "YUYV,BG10"},
        {"RGB565_2X8_LE", "BGR3,RGBR,AR30", "YUYV,GREY"},
        {"SBGGR10_1X10", "BA81,BG10,pBAA,ip3b,BYR2,PC1B,Y10", "RG10,ip3r,RGB3,YUYV"},
        {"RAW_10", "BG10,RG10", "RGB3"},
        {"AHSV8888_1X32", "HSV3,HSV4", "RGB3"},
        {"JPEG_1X8", "JPEG,MJPG", "YUYV"},
        {"S5C_UYVY_JPEG_1X8", "JPEG,UYVY", "MET8"},
        {"META_10", "MET8,MC1A", "GREY"},
        {"FIXED", "NV12,RGB3,BG10,JPEG,MET8", ""},
    };
    for (const Row& row : rows) {
        for (const bool expected : {true, false}) {
            for (const auto name : split(expected ? row.plausible : row.implausible, ',')) {
                if (name.empty()) continue;
                CAPTURE(row.code, name);
                const PixelFormat& pixel = *find_pixel_format(uapi::fourcc_named(name));
                CHECK(pixel.could_come_from(uapi::find_bus_format(row.code)->code) == expected);
                CHECK(pixel.could_come_from(unknown_code));
            }
        }
    }
}

TEST_CASE("What suits a code could come from it", "[formats]") {
    std::vector<std::string> exceptions;
    for (const PixelFormat& pixel : all_pixel_formats())
        for (const uapi::BusFormat& bus : uapi::all_bus_formats())
            if (pixel.suits(bus) && !pixel.could_come_from(bus.code))
                exceptions.push_back(pixel.description + " from " + std::string(bus.name));
    CAPTURE(exceptions);
    CHECK(exceptions.empty());
}

TEST_CASE("Every plausible pair of code and fourcc keeps the picture", "[formats]") {
    const Size size = GENERATE(Size{1, 1}, Size{27, 5});
    const Image scene({}, size);
    std::fill_n(scene.row<u32>(0), size.area(),
                0xff000000 | orange[0] << 16 | orange[1] << 8 | orange[2]);
    for (const u32 code : one_code_of_each_kind()) {
        const PictureRef on_bus = conformed(picture_of(scene), {code, size});
        for (const PixelFormat& pixel : all_pixel_formats()) {
            if (!pixel.could_come_from(code) || pixel.family == PixelFamily::metadata) continue;
            CAPTURE(code, pixel.description, size.width);
            VideoFormat format{&pixel, size};
            format.lay_out();
            const GuardedFrame frame(format, 0x5a);
            FrameWriter writer(format);
            const auto used = writer.write(*writer.prepare(on_bus, true), frame.memory);
            CHECK(frame.guards_hold(0x5a));

            const bool is_jpeg = pixel.family == PixelFamily::compressed;
            if (!is_jpeg && !pixel.can_unpack()) continue;
            const Image image =
                is_jpeg ? decoded_jpeg({frame.memory[0], used[0]}) : frame.unpacked(format);
            CHECK(image.size() == size);
            CHECK(distance_from_orange(image, pixel, on_bus->encoding()) <=
                  (pixel.depth < 8 ? 768 >> pixel.depth : 3));
        }
    }
}

TEST_CASE("Lines of data pass a pad whose code is unknown", "[formats]") {
    const PictureRef line = picture_of(Image::black({Encoding::data}, {64, 1}));
    CHECK(conformed(line, {unknown_code, {64, 1}}) == line);
}

TEST_CASE("Each fourcc is known once, and is in the manual", "[formats]") {
    std::ifstream file(TEST_SOURCE_DIR "/docs/formats.md");
    const std::string manual(std::istreambuf_iterator<char>(file), {});
    for (const PixelFormat& pixel : all_pixel_formats()) {
        const std::string name = uapi::fourcc_name(pixel.fourcc);
        CAPTURE(name);
        CHECK(find_pixel_format(uapi::fourcc_named(name)) == &pixel);
        CHECK(pixel.description.size() < sizeof(v4l2_fmtdesc::description));
        CHECK((manual.find('`' + name + '`') != std::string::npos));
    }
}

}  // namespace plausible
}  // namespace subdevsim::test
