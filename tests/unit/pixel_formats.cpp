// Strides, sizes, and the way into a buffer and back.
#include "drivers/pixels/frame_writer.hpp"
#include "drivers/pixels/packing.hpp"
#include "drivers/pixels/pixel_layout.hpp"
#include "tests/support/test.hpp"
#include "tests/unit/guarded_frame.hpp"

namespace subdevsim::test {
namespace {

using Planes = std::vector<VideoFormat::Plane>;

Planes planes_of(u32 fourcc, Size size, u32 alignment = 1, const Planes& at_least = {}) {
    VideoFormat format{find_pixel_format(fourcc), size};
    format.lay_out(alignment, at_least);
    return format.planes;
}

// Colours come in blocks of 4x4, which subsampling does not blur.
Image random_image(const PixelFormat& pixel, Size size) {
    Image image(encoding_for(pixel), size);
    std::mt19937 random(1);
    for (u32 y = 0; y < size.height; ++y) {
        for (u32 x = 0; x < size.width; ++x) {
            const auto value = static_cast<u32>(random());
            if (pixel.family == PixelFamily::metadata)
                image.row<u8>(y)[x] = static_cast<u8>(value);
            else if (pixel.family == PixelFamily::bayer && pixel.is_lossy)
                image.row<u16>(y)[x] = value & 0xfe00;  // every mode has these levels
            else if (pixel.family == PixelFamily::bayer)
                image.row<u16>(y)[x] = static_cast<u16>(value >> (32 - pixel.depth));
            else if (pixel.family == PixelFamily::grey)
                image.row<u32>(y)[x] = 0xff000000 | (value & 255) * 0x010101;
            else if (x % 4 == 0 && y % 4 == 0)
                image.row<u32>(y)[x] = 0xff000000 | value;
            else
                image.row<u32>(y)[x] = image.row<u32>(y - y % 4)[x - x % 4];
        }
    }
    return image;
}

int largest_difference(const Image& first, const Image& second) {
    int largest = 0;
    for (u32 y = 0; y < first.size().height; ++y)
        for (u32 i = 0; i < first.size().width * first.encoding().pixel_bytes(); ++i)
            largest = std::max(largest, std::abs(first.row<u8>(y)[i] - second.row<u8>(y)[i]));
    return largest;
}

int allowed_difference(const PixelFormat& pixel) {
    if (pixel.family == PixelFamily::yuv) return pixel.depth < 8 ? 1536 >> pixel.depth : 3;
    if (pixel.family == PixelFamily::hsv) return 5;  // a step of hue is two degrees
    if (pixel.family == PixelFamily::grey && pixel.is_lossy) return 1;
    return pixel.depth < 8 ? (512 >> pixel.depth) - 1 : 0;
}

}  // namespace

TEST_CASE("Strides are raised and aligned, and sizes follow", "[formats]") {
    CHECK(planes_of(V4L2_PIX_FMT_RGB24, {10, 4}) == Planes{{30, 120}});
    CHECK(planes_of(V4L2_PIX_FMT_RGB24, {10, 4}, 24) == Planes{{48, 192}});
    CHECK(planes_of(V4L2_PIX_FMT_RGB24, {10, 4}, 24, {{49, 0}}) == Planes{{72, 288}});
    CHECK(planes_of(V4L2_PIX_FMT_RGB24, {10, 4}, 1, {{29, 500}}) == Planes{{30, 500}});
    CHECK(planes_of(V4L2_PIX_FMT_SRGGB10P, {6, 2}) == Planes{{10, 20}});
    CHECK(planes_of(V4L2_PIX_FMT_NV12, {10, 3}, 16) == Planes{{16, 16 * 3 + 16 * 2}});
    CHECK(planes_of(V4L2_PIX_FMT_YUV420, {10, 4}, 32) == Planes{{32, 32 * 4 + 2 * 16 * 2}});
    CHECK(planes_of(V4L2_PIX_FMT_YUV420M, {20, 4}, 16, {{0, 0}, {17, 0}}) ==
          Planes{{32, 128}, {32, 64}, {16, 32}});
}

TEST_CASE("No request makes a size overflow, and a layout is its own nearest", "[formats]") {
    for (const PixelFormat& pixel : all_pixel_formats()) {
        for (const Size size : {Size{2, 1}, Size{640, 480}, Size{16384, 16384}}) {
            for (const u32 alignment : {0U, 48U, ~0U}) {
                CAPTURE(pixel.description, size.width, alignment);
                const Planes planes =
                    planes_of(pixel.fourcc, size, alignment, Planes(3, {~0U, ~0U}));
                const Planes least = planes_of(pixel.fourcc, size);
                CHECK(planes == planes_of(pixel.fourcc, size, alignment, planes));
                CHECK(planes[0].stride >= least[0].stride);
                CHECK(planes[0].size >=
                      u64{planes[0].stride} * (pixel.structure_size ? 1 : size.height));
            }
        }
    }
}

TEST_CASE("Every format comes back from a padded buffer, whose padding stays", "[formats]") {
    for (const PixelFormat& pixel : all_pixel_formats()) {
        if (pixel.family == PixelFamily::compressed) continue;  // it has no lines to pad
        for (const Size size : {Size{1, 1}, Size{64, 8}, Size{77, 7}}) {
            for (const u32 alignment : {1U, 7U, 96U}) {
                CAPTURE(pixel.description, size.width, alignment);
                VideoFormat format{&pixel, size};
                format.lay_out();
                const Planes unpadded = format.planes;
                format.lay_out(alignment);
                const Image image = random_image(pixel, format.size);
                const PictureRef picture = picture_of(image);

                // The second frame is a copy. Bytes that neither touches keep their fillings.
                FrameWriter writer(format);
                const GuardedFrame first(format, 0x00), second(format, 0xff);
                CHECK(writer.write(*picture, first.memory) == format.buffer_sizes());
                CHECK(writer.write(*picture, second.memory) == format.buffer_sizes());
                for (size_t i = 0; i < unpadded.size(); ++i) {
                    size_t written = 0;
                    for (size_t at = 0; at < format.planes[i].size; ++at)
                        written += first.planes[i][at] == second.planes[i][at];
                    // The last tiles need not be full.
                    if (pixel.layout->planes[0].band_rows == 1) CHECK(written == unpadded[i].size);
                }
                CHECK(first.guards_hold(0x00));
                CHECK(second.guards_hold(0xff));
                if (!pixel.can_unpack()) continue;
                CHECK(largest_difference(image, second.unpacked(format)) <=
                      allowed_difference(pixel));
            }
        }
    }
}

TEST_CASE("Each sample lies where the kernel's manual says", "[formats]") {
    // Two rows of two pixels of one colour, whose Y, Cb and Cr are 61, 165 and 103.
    const auto bytes_in = [](std::string_view name) {
        VideoFormat format{find_pixel_format(v4l2_fourcc(name[0], name[1], name[2], name[3])),
                           {2, 2}};
        format.lay_out();
        const Image image({Encoding::rgb}, format.size);
        for (u32 y = 0; y < 2; ++y) std::fill_n(image.row<u32>(y), 2, 0xff0d3d7f);
        const GuardedFrame frame(format, 0);
        pack(image, format, frame.memory);
        std::string letters;
        const std::map<char, int> levels{{'R', 0x0d}, {'G', 0x3d}, {'B', 0x7f},
                                         {'A', 0xff}, {'U', 165},  {'V', 103}};
        for (size_t i = 0; i < frame.memory.size(); ++i) {
            if (i > 0) letters += ' ';
            for (const u8 byte : std::span(frame.memory[i], format.planes[i].size))
                for (const auto& [letter, level] : levels)
                    if (std::abs(byte - level) <= 1) letters += letter;
        }
        if (format.pixel->family == PixelFamily::yuv) std::ranges::replace(letters, 'G', 'Y');
        return letters;
    };
    const std::pair<const char*, const char*> layouts[] = {
        {"AR24", "BGRABGRA"},      {"XB24", "RGBARGBA"},     {"AB24", "RGBARGBA"},
        {"RX24", "ABGRABGR"},      {"RA24", "ABGRABGR"},     {"BX24", "ARGBARGB"},
        {"RGB6", "RRGGBBRR"},      {"BGR6", "BBGGRRBB"},     {"YUVA", "YUVAYUVA"},
        {"NV61", "YYYYVUVU"},      {"NV24", "YYYYUVUVUVUV"}, {"NV42", "YYYYVUVUVUVU"},
        {"YV12", "YYYYVU"},        {"422P", "YYYYUUVV"},     {"NM21", "YYYY VU"},
        {"NM16", "YYYY UVUV"},     {"NM61", "YYYY VUVU"},    {"YM21", "YYYY V U"},
        {"YM16", "YYYY UU VV"},    {"YM61", "YYYY VV UU"},   {"YM24", "YYYY UUUU VVVV"},
        {"YM42", "YYYY VVVV UUUU"}};
    for (const auto& [name, start] : layouts) {
        CAPTURE(name, bytes_in(name));
        CHECK(bytes_in(name).starts_with(start));
    }
}

TEST_CASE("YUV follows the format's colorimetry", "[formats]") {
    struct Red {
        Colorimetry color;
        int y, cb, cr;
    };
    const Red reds[] = {
        {{V4L2_COLORSPACE_SRGB}, 81, 90, 240},
        {{V4L2_COLORSPACE_JPEG}, 76, 85, 255},
        {{V4L2_COLORSPACE_REC709}, 63, 102, 240},
        {{V4L2_COLORSPACE_BT2020}, 74, 97, 240},
        {{V4L2_COLORSPACE_SMPTE240M}, 62, 102, 240},
        {{V4L2_COLORSPACE_SRGB, 0, V4L2_YCBCR_ENC_709, V4L2_QUANTIZATION_FULL_RANGE}, 54, 99, 255},
    };
    for (const Red& red : reds) {
        CAPTURE(red.color.colorspace, red.color.ycbcr_enc);
        VideoFormat format{
            find_pixel_format(V4L2_PIX_FMT_YUYV), {64, 64}, V4L2_FIELD_NONE, red.color};
        format.lay_out();
        const Image image = random_image(*format.pixel, format.size);
        std::fill_n(image.row<u32>(0), 2, 0xffff0000);
        const GuardedFrame frame(format, 0);
        pack(image, format, frame.memory);
        CHECK(std::abs(frame.memory[0][0] - red.y) <= 1);
        CHECK(std::abs(frame.memory[0][1] - red.cb) <= 1);
        CHECK(std::abs(frame.memory[0][3] - red.cr) <= 1);
        CHECK(largest_difference(image, frame.unpacked(format)) <= 3);
    }
}

TEST_CASE("A compressed format has no stride, and uses a part of its buffer", "[formats]") {
    static constexpr PlaneShape capacity[] = {{1, 2}};
    const PixelLayout first_pixel{capacity,
                                  [](const Image& in, const VideoFormat&, PlanesToWrite out) {
                                      std::memcpy(out[0].start, in.data(), 3);
                                      return std::vector<u32>{3};
                                  }};
    const PixelFormat pixel{0, "", PixelFamily::compressed, 8, &first_pixel};
    VideoFormat format{&pixel, {64, 48}};
    format.lay_out(100);
    CHECK(format.planes == Planes{{0, 64 * 48 * 2}});
    CHECK_FALSE(pixel.can_unpack());

    const PictureRef picture = picture_of(random_image(pixel, format.size));
    FrameWriter writer(format);
    const GuardedFrame first(format, 7), second(format, 7);
    CHECK(writer.write(*picture, first.memory) == std::vector<u32>{3});
    CHECK(writer.write(*picture, second.memory) == std::vector<u32>{3});
    CHECK(first.planes == second.planes);
}

}  // namespace subdevsim::test
