// Reads buffers as the kernel's manual describes them, with none of the code that wrote them.
#include <cmath>
#include <set>

#include "drivers/base/text.hpp"
#include "drivers/pixels/frame_writer.hpp"
#include "tests/support/test.hpp"
#include "tests/unit/guarded_frame.hpp"
#include "uapi/pixel_formats.hpp"

namespace subdevsim::test {
namespace manual {
namespace {

// The samples of a component start at these bits of each group in a row.
struct Component {
    u32 bits;
    u32 group_bits;
    std::vector<u32> starts;
    u32 plane = 0;
    Size serves{1, 1};
};

struct Layout {
    std::string_view names;
    std::vector<Component> components;
    bool is_big_endian = false;  // bits count from the highest of the first byte
    Size tile{1, 1};             // in bytes and rows
};

// One pixel in a word, with a mask for each component.
Layout masks(std::string_view names, u32 word_bits, const std::vector<u64>& masks,
             bool big = false) {
    Layout layout{names, {}, big};
    for (const u64 mask : masks) {
        const int start = big ? std::countl_zero(mask << (64 - word_bits)) : std::countr_zero(mask);
        layout.components.push_back({u32(std::popcount(mask)), word_bits, {u32(start)}});
    }
    return layout;
}

// The places of the first luma, Cb and Cr among four words, whose high bits they have.
Layout packed_422(std::string_view names, u32 word, u32 bits, u32 y, u32 cb, u32 cr) {
    const u32 pad = word - bits;
    return {names,
            {{bits, 2 * word, {y * word + pad}},
             {bits, 4 * word, {cb * word + pad}, 0, {2, 1}},
             {bits, 4 * word, {cr * word + pad}, 0, {2, 1}}}};
}

Layout semi_planar(std::string_view names, u32 word, u32 bits, Size serves, u32 cb,
                   Size tile = {1, 1}, bool big = false) {
    const u32 pad = word - bits;
    return {names,
            {{bits, word, {pad}},
             {bits, 2 * word, {cb * word + pad}, 1, serves},
             {bits, 2 * word, {(1 - cb) * word + pad}, 1, serves}},
            big,
            tile};
}

Layout planar(std::string_view names, Size serves, u32 cb) {
    return {names, {{8, 8, {0}}, {8, 8, {0}, cb, serves}, {8, 8, {0}, 3 - cb, serves}}};
}

std::vector<Layout> layouts() {
    std::vector<u32> ipu3(25);
    for (u32 i = 0; i < ipu3.size(); ++i) ipu3[i] = 10 * i;
    return {
        masks("RGB1", 8, {0xe0, 0x1c, 0x03}),
        masks("R444,AR12,XR12,Y444", 16, {0xf00, 0xf0, 0xf}),
        masks("RA12,RX12", 16, {0xf000, 0xf00, 0xf0}),
        masks("AB12,XB12", 16, {0xf, 0xf0, 0xf00}),
        masks("GA12,BX12", 16, {0xf0, 0xf00, 0xf000}),
        masks("RGBO,AR15,XR15,YUVO", 16, {0x7c00, 0x3e0, 0x1f}),
        masks("RGBQ,AR15-BE,XR15-BE", 16, {0x7c00, 0x3e0, 0x1f}, true),
        masks("RA15,RX15", 16, {0xf800, 0x7c0, 0x3e}),
        masks("AB15,XB15", 16, {0x1f, 0x3e0, 0x7c00}),
        masks("BA15,BX15", 16, {0x3e, 0x7c0, 0xf800}),
        masks("RGBP,YUVP", 16, {0xf800, 0x7e0, 0x1f}),
        masks("RGBR", 16, {0xf800, 0x7e0, 0x1f}, true),
        masks("BGRH", 32, {0xfc000, 0x3f00000, 0xfc000000}, true),
        masks("RGB3,YUV3,HSV3", 24, {0xff, 0xff00, 0xff0000}),
        masks("BGR3", 24, {0xff0000, 0xff00, 0xff}),
        masks("BGR4,AR24,XR24", 32, {0xff0000, 0xff00, 0xff}),
        masks("VUYA,VUYX", 32, {0xff0000, 0xff00, 0xff}),
        masks("RA24,RX24", 32, {0xff000000, 0xff0000, 0xff00}),
        masks("AB24,XB24,YUVA,YUVX", 32, {0xff, 0xff00, 0xff0000}),
        masks("RGB4,BA24,BX24,YUV4,AYUV,XYUV,HSV4", 32, {0xff00, 0xff0000, 0xff000000}),
        masks("RX30,RA30", 32, {0xffc00000, 0x3ff000, 0xffc}),
        masks("AR30", 32, {0x3ff00000, 0xffc00, 0x3ff}),
        masks("B312", 48, {0xfff000000000, 0xfff00000, 0xfff0}),
        masks("B412", 64, {0xfff000000000, 0xfff00000, 0xfff0}),
        masks("Y312", 48, {0xfff0, 0xfff00000, 0xfff000000000}),
        masks("BGR6", 48, {0xffff00000000, 0xffff0000, 0xffff}),
        masks("RGB6", 48, {0xffff, 0xffff0000, 0xffff00000000}),
        masks("GREY", 8, {0xff}),
        masks("Y04", 8, {0xf0}),
        masks("Y06", 8, {0xfc}),
        masks("Y10", 16, {0x3ff}),
        masks("Y12", 16, {0xfff}),
        masks("Y012", 16, {0xfff0}),
        masks("Y14", 16, {0x3fff}),
        masks("Y16,Z16", 16, {0xffff}),
        masks("Y16 -BE", 16, {0xffff}, true),
        masks("Y8I", 16, {0xff, 0xff00}),
        masks("Y12I", 24, {0xfff, 0xfff000}),
        {"INZI", {{10, 16, {0}}, {16, 16, {0}, 1}}},
        {"CNF4", {{4, 4, {0}}}},
        {"Y10B", {{10, 10, {0}}}, true},
        {"ip3y", {{10, 256, ipu3}}},
        {"Y10P", {{8, 40, {0, 8, 16, 24}}}},
        {"Y12P", {{8, 24, {0, 8}}}},
        {"Y14P", {{8, 56, {0, 8, 16, 24}}}},
        packed_422("YUYV", 8, 8, 0, 1, 3),
        packed_422("YVYU", 8, 8, 0, 3, 1),
        packed_422("UYVY", 8, 8, 1, 0, 2),
        packed_422("VYUY", 8, 8, 1, 2, 0),
        packed_422("Y210", 16, 10, 0, 1, 3),
        packed_422("Y212", 16, 12, 0, 1, 3),
        packed_422("Y216", 16, 16, 0, 1, 3),
        {"YYUV", {{8, 32, {0, 8}}, {8, 32, {16}, 0, {2, 1}}, {8, 32, {24}, 0, {2, 1}}}},
        {"Y41P",
         {{8, 96, {8, 24, 40, 56, 64, 72, 80, 88}},
          {8, 96, {0, 32}, 0, {4, 1}},
          {8, 96, {16, 48}, 0, {4, 1}}}},
        {"UV8", {{}, {8, 16, {0}, 0, {2, 1}}, {8, 16, {8}, 0, {2, 1}}}},
        semi_planar("NV12,NM12,M420", 8, 8, {2, 2}, 0),
        semi_planar("NV21,NM21", 8, 8, {2, 2}, 1),
        semi_planar("NV16,NM16", 8, 8, {2, 1}, 0),
        semi_planar("NV61,NM61", 8, 8, {2, 1}, 1),
        semi_planar("NV24", 8, 8, {1, 1}, 0),
        semi_planar("NV42", 8, 8, {1, 1}, 1),
        semi_planar("P010", 16, 10, {2, 2}, 0),
        semi_planar("P012,PM12", 16, 12, {2, 2}, 0),
        semi_planar("VT12", 8, 8, {2, 2}, 0, {4, 4}),
        semi_planar("HM12,VM12", 8, 8, {2, 2}, 0, {16, 16}),
        semi_planar("ST12", 8, 8, {2, 2}, 0, {32, 32}),
        semi_planar("AT12,NA12", 8, 8, {2, 2}, 0, {8, 128}),
        semi_planar("TM12", 8, 8, {2, 2}, 0, {64, 32}),
        semi_planar("MM21", 8, 8, {2, 2}, 0, {16, 32}),
        semi_planar("T010", 16, 10, {2, 2}, 0, {8, 4}),
        semi_planar("VT15", 10, 10, {2, 2}, 0, {5, 4}),
        semi_planar("AX12-BE,NT12-BE", 10, 10, {2, 2}, 0, {8, 128}, true),
        planar("YU12,YM12", {2, 2}, 1),
        planar("YV12,YM21", {2, 2}, 2),
        planar("422P,YM16", {2, 1}, 1),
        planar("YM61", {2, 1}, 2),
        planar("YM24", {1, 1}, 1),
        planar("YM42", {1, 1}, 2),
        planar("411P", {4, 1}, 1),
        planar("YUV9", {4, 4}, 1),
        planar("YVU9", {4, 4}, 2),
    };
}

u32 rounded_up(u32 value, u32 step) {
    return (value + step - 1) / step * step;
}

struct Reader {
    const Layout& layout;
    const VideoFormat& format;
    const GuardedFrame& frame;

    u8 byte(const Component& of, u32 column, u32 row) const {
        const u32 fourcc = format.pixel->fourcc;
        const bool is_apart = format.planes.size() > 1;
        const std::vector<u8>& memory = frame.planes[is_apart ? of.plane : 0];
        u32 stride = format.planes[is_apart ? of.plane : 0].stride;
        if (fourcc == V4L2_PIX_FMT_M420)
            return memory.at((of.plane ? 3 * row + 2 : row / 2 * 3 + row % 2) * stride + column);
        u32 start = 0;
        if (of.plane > 0 && !is_apart) {
            start = stride * rounded_up(format.size.height, layout.tile.height);
            stride = stride * of.group_bits / layout.components[0].group_bits / of.serves.width;
            start += (of.plane - 1) * stride *
                     (rounded_up(format.size.height, of.serves.height) / of.serves.height);
        }
        auto [across, down] = layout.tile;
        if (fourcc == V4L2_PIX_FMT_MM21 && of.plane == 1) down = 16;
        u32 tile = row / down * (stride / across) + column / across;
        // The third row of luma's tiles is the last, and has no partner.
        constexpr u32 z_order[2][4] = {{0, 1, 6, 7}, {2, 3, 4, 5}};
        if (fourcc == V4L2_PIX_FMT_NV12MT && row < 64) tile = z_order[row / 32][column / 64];
        return memory.at(start + (tile * down + row % down) * across + column % across);
    }

    // As a level of 8 bits.
    double sample(const Component& of, u32 x, u32 y) const {
        const size_t index = x / of.serves.width, count = of.starts.size();
        const u32 start = u32(index / count) * of.group_bits + of.starts[index % count];
        u32 value = 0;
        for (u32 i = 0; i < of.bits; ++i) {
            const u32 at = start + i, held = byte(of, at / 8, y / of.serves.height);
            value = layout.is_big_endian ? value << 1 | (held >> (7 - at % 8) & 1)
                                         : value | (held >> at % 8 & 1) << i;
        }
        return std::ldexp(value, 8 - int(of.bits));
    }
};

// Every pixel has a brightness of its own, and every block of 4x4 a colour.
Image speckled_blocks(Size size) {
    Image image({}, size);
    std::mt19937 random(1);
    std::vector<u32> colors(size.width);
    for (u32 y = 0; y < size.height; ++y) {
        if (y % 4 == 0) std::ranges::generate(colors, [&] { return random() & 0x7f7f7f; });
        for (u32 x = 0; x < size.width; ++x)
            image.row<u32>(y)[x] = 0xff000000 + colors[x / 4] + random() % 128 * 0x010101;
    }
    return image;
}

std::array<double, 3> components_of(u32 pixel, PixelFamily family, double full_turn = 180) {
    const double r = pixel >> 16 & 255, g = pixel >> 8 & 255, b = pixel & 255;
    const double luma = 0.299 * r + 0.587 * g + 0.114 * b;
    if (family == PixelFamily::rgb) return {r, g, b};
    if (family == PixelFamily::grey) return {luma, luma, luma};
    if (family == PixelFamily::yuv)
        return {16 + luma * 219 / 255, 128 + (b - luma) / 1.772 * 224 / 255,
                128 + (r - luma) / 1.402 * 224 / 255};
    const double value = std::max({r, g, b}), spread = value - std::min({r, g, b});
    if (spread == 0) return {0, 0, value};
    const double sixths = value == r   ? (g - b) / spread
                          : value == g ? 2 + (b - r) / spread
                                       : 4 + (r - g) / spread;
    return {sixths / 6 * full_turn, 255 * spread / value, value};
}

// By how many levels the worst sample is off, beyond what it has lost to having few bits.
double worst_error(const Reader& reader, const Image& image) {
    const PixelFamily family = reader.format.pixel->family;
    const double turn = reader.format.color.ycbcr_enc == V4L2_HSV_ENC_256 ? 256 : 180;
    double worst = 0;
    for (u32 y = 0; y < image.size().height; ++y) {
        for (u32 x = y % 7; x < image.size().width; x += 7) {
            const auto expected = components_of(image.row<u32>(y)[x], family, turn);
            for (size_t i = 0; i < reader.layout.components.size(); ++i) {
                const Component& component = reader.layout.components[i];
                if (component.bits == 0) continue;
                double error = expected[i] - reader.sample(component, x, y);
                if (family == PixelFamily::hsv && i == 0) error = std::remainder(error, turn);
                worst = std::max({worst, -error, error - (255 >> component.bits)});
            }
        }
    }
    return worst;
}

std::vector<u8> bytes_in(std::string_view name, const Image& image, bool keeps_raw = false) {
    VideoFormat format{find_pixel_format(uapi::fourcc_named(name)), image.size()};
    format.lay_out();
    GuardedFrame frame(format, 0);
    FrameWriter writer(format);
    const auto used = writer.write(*writer.prepare(picture_of(image), keeps_raw), frame.memory);
    frame.planes[0].resize(used[0]);
    return frame.planes[0];
}

}  // namespace

TEST_CASE("Every colour and grey format is read as the kernel's manual says", "[formats]") {
    const Image small = speckled_blocks({53, 11}), large = speckled_blocks({197, 71});
    std::set<const PixelFormat*> checked;
    for (const Layout& layout : layouts()) {
        for (const std::string_view name : split(layout.names, ',')) {
            CAPTURE(name);
            const Image& image = layout.tile.height > 4 ? large : small;
            VideoFormat format{find_pixel_format(uapi::fourcc_named(name)), image.size()};
            REQUIRE(format.pixel);
            CHECK(uapi::fourcc_name(format.pixel->fourcc) == name);
            if (name == "HSV4") format.color.ycbcr_enc = V4L2_HSV_ENC_256;
            format.lay_out(32);
            CHECK(format.planes[0].stride % layout.tile.width == 0);

            // The second frame is a copy, and the third has a patch.
            const PictureRef whole = picture_of(image);
            const PictureRef band = picture_of(image.view({0, 2, {image.size().width, 4}}));
            FrameWriter writer(format);
            for (const PictureRef& picture : {whole, whole, Picture::patched(whole, band, 0, 2)}) {
                const GuardedFrame frame(format, 0x5a);
                writer.write(*picture, frame.memory);
                CHECK(worst_error({layout, format, frame}, image) < 1.5);
                CHECK(frame.guards_hold(0x5a));
            }
            checked.insert(format.pixel);
        }
    }
    for (const PixelFormat& pixel : all_pixel_formats()) {
        CAPTURE(pixel.description);
        if (encoding_for(pixel).kind == Encoding::rgb && !pixel.is_lossy &&
            pixel.family != PixelFamily::compressed)
            CHECK(checked.contains(&pixel));
    }
}

TEST_CASE("Alpha is opaque, and padding is clear", "[formats]") {
    using Bytes = std::vector<u8>;
    const Image black = Image::black({}, {1, 1});
    CHECK(bytes_in("RA12", black) == Bytes{0x0f, 0});
    CHECK(bytes_in("AR15-BE", black) == Bytes{0x80, 0});
    CHECK(bytes_in("AR30", black) == Bytes{0, 0, 0, 0xc0});
    CHECK(bytes_in("B412", black) == Bytes{0, 0, 0, 0, 0, 0, 0xf0, 0xff});
    CHECK(bytes_in("AYUV", black) == Bytes{0xff, 16, 128, 128});
    CHECK(bytes_in("Y210", black) == Bytes{0, 16, 0, 128, 0, 16, 0, 128});
}

TEST_CASE("Raw samples fill the range of any container", "[formats]") {
    using Bytes = std::vector<u8>;
    const Image raw({Encoding::bayer, {}, 10}, {4, 1});
    std::ranges::copy(std::array<u16, 4>{0x3ff, 0, 0x101, 0x002}, raw.row<u16>(0));
    const std::pair<std::string_view, Bytes> containers[] = {
        {"RGGB,GREY", {0xff, 0, 0x40, 0}},
        {"RG10,Y10", {0xff, 3, 0, 0, 1, 1, 2, 0}},
        {"pRAA,Y10P", {0xff, 0, 0x40, 0, 0x93}},
        {"Y10B", {0xff, 0xc0, 0x04, 0x04, 0x02}},
        {"RG16,Y16", {0xff, 0xff, 0, 0, 0x50, 0x40, 0x80, 0}},
        {"Y16 -BE", {0xff, 0xff, 0, 0, 0x40, 0x50, 0, 0x80}},
        {"PC2R,PC2M", {0xff, 0, 0x80, 8, 0, 0, 0, 0}},
    };
    for (const auto& [names, bytes] : containers) {
        for (const std::string_view name : split(names, ',')) {
            CAPTURE(name);
            CHECK(bytes_in(name, raw, true) == bytes);
        }
    }
}

TEST_CASE("Lines of metadata are padded as their bus pads them", "[formats]") {
    const Image line({Encoding::data}, {4, 1});
    std::ranges::copy(std::string_view("abcd"), line.row<char>(0));
    const std::pair<const char*, const char*> lines[] = {
        {"MET8", "abcd"},     {"MC1A", "abcdU"},      {"MC1C", "abUcdU"},      {"MC1E", "abcdUUU"},
        {"MC1G", "aUbUcUdU"}, {"MC1K", "aUbUUcUdUU"}, {"MC1O", "aUUbUUcUUdUU"}};
    for (const auto& [name, padded] : lines) {
        const std::vector<u8> bytes = bytes_in(name, line);
        CHECK(std::string(bytes.begin(), bytes.end()) == padded);
    }
}

}  // namespace manual
}  // namespace subdevsim::test
