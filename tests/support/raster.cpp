#include "tests/support/raster.hpp"

#include <png.h>

#include <cmath>

namespace subdevsim::test {
namespace {

std::vector<RawFormat> list_raw_formats() {
    std::vector<RawFormat> formats = {{"GREY", "", 8, false, "Y8_1X8"},
                                      {"Y10", "", 10, false, "Y10_1X10"},
                                      {"Y12", "", 12, false, "Y12_1X12"},
                                      {"Y14", "", 14, false, "Y14_1X14"},
                                      {"Y16", "", 16, false, "Y16_1X16"}};
    const auto add = [&](const Words& fourccs, int depth, bool packed, const char* bus) {
        const Words cells = {"RGGB", "GRBG", "GBRG", "BGGR"};
        for (size_t i = 0; i < cells.size(); ++i)
            formats.push_back({fourccs[i], cells[i], depth, packed, 'S' + cells[i] + bus});
    };
    add({"RGGB", "GRBG", "GBRG", "BA81"}, 8, false, "8_1X8");
    add({"RG10", "BA10", "GB10", "BG10"}, 10, false, "10_1X10");
    add({"pRAA", "pgAA", "pGAA", "pBAA"}, 10, true, "10_1X10");
    add({"aRA8", "agA8", "aGA8", "aBA8"}, 8, false, "10_ALAW8_1X8");
    add({"bRA8", "BD10", "bGA8", "bBA8"}, 8, false, "10_DPCM8_1X8");
    add({"RG12", "BA12", "GB12", "BG12"}, 12, false, "12_1X12");
    add({"pRCC", "pgCC", "pGCC", "pBCC"}, 12, true, "12_1X12");
    add({"RG14", "GR14", "GB14", "BG14"}, 14, false, "14_1X14");
    add({"pREE", "pgEE", "pGEE", "pBEE"}, 14, true, "14_1X14");
    add({"RG16", "GR16", "GB16", "BYR2"}, 16, false, "16_1X16");
    return formats;
}

const RawFormat& raw_format_named(const std::string& fourcc) {
    for (const RawFormat& format : raw_formats())
        if (format.fourcc == fourcc) return format;
    throw std::runtime_error("the tests cannot decode " + fourcc);
}

double luma_of(const Rgb& color) {
    return 0.299 * color[0] + 0.587 * color[1] + 0.114 * color[2];
}

// BT.601, limited range.
Rgb yuv_of(const Rgb& color) {
    const double luma = luma_of(color);
    return {16 + luma * 219 / 255, 128 + (color[2] - luma) / 1.772 * 224 / 255,
            128 + (color[0] - luma) / 1.402 * 224 / 255};
}

}  // namespace

double largest_difference(const Rgb& a, const Rgb& b) {
    return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

const std::vector<RawFormat>& raw_formats() {
    static const std::vector<RawFormat> formats = list_raw_formats();
    return formats;
}

Rgb gradient(double x, double y) {
    return {4 * x, 5 * y, 250 - 2 * x - 2 * y};
}

void write_png(const std::string& path, int width, int height, const Painter& painter) {
    std::vector<u8> bytes;
    for (int y = 0; y < height; ++y)
        for (int x = 0; x < width; ++x)
            for (const double sample : painter(x, y)) bytes.push_back(static_cast<u8>(sample));
    png_image png{nullptr, PNG_IMAGE_VERSION, static_cast<u32>(width), static_cast<u32>(height),
                  PNG_FORMAT_RGB};
    if (!png_image_write_to_file(&png, path.c_str(), 0, bytes.data(), 0, nullptr))
        throw std::runtime_error(png.message);
}

Raster::Raster(const std::string& format, std::vector<u8> bytes)
    : fourcc_(format.substr(0, format.find('/'))),
      width_(std::stoi(format.substr(format.find('/') + 1))),
      height_(std::stoi(format.substr(format.rfind('x') + 1))),
      bytes_(std::move(bytes)) {}

Raster Raster::capture(VideoNode& node, u32 memory) {
    return {node.format(), node.capture(memory).bytes};
}

int Raster::level(int x, int y) const {
    const RawFormat& format = raw_format_named(fourcc_);
    const size_t at = y * width_ + x;
    if (format.depth == 8) return bytes_.at(at);
    if (!format.packed) return bytes_.at(2 * at) | bytes_.at(2 * at + 1) << 8;

    const size_t group = format.depth == 12 ? 2 : 4;
    const size_t start = at / group * (group * format.depth / 8);
    const int low_bits = format.depth - 8;
    int value = bytes_.at(start + at % group) << low_bits;
    for (int bit = 0; bit < low_bits; ++bit) {
        const size_t place = at % group * low_bits + bit;
        value |= (bytes_.at(start + group + place / 8) >> place % 8 & 1) << bit;
    }
    return value;
}

std::optional<Rgb> Raster::rgb(int x, int y) const {
    const size_t at = y * width_ + x;
    if (fourcc_ == "RGB3") return Rgb{byte(3 * at), byte(3 * at + 1), byte(3 * at + 2)};
    if (fourcc_ == "BGR3") return Rgb{byte(3 * at + 2), byte(3 * at + 1), byte(3 * at)};
    if (fourcc_ == "BA24") return Rgb{byte(4 * at + 1), byte(4 * at + 2), byte(4 * at + 3)};
    if (fourcc_ == "XR24") return Rgb{byte(4 * at + 2), byte(4 * at + 1), byte(4 * at)};
    if (fourcc_ != "RGBP") return std::nullopt;
    const int word = bytes_.at(2 * at) | bytes_.at(2 * at + 1) << 8;
    return Rgb{(word >> 11) * 8 + 3.5, (word >> 5 & 63) * 4 + 1.5, (word & 31) * 8 + 3.5};
}

std::optional<Rgb> Raster::yuv(int x, int y) const {
    const size_t at = y * width_ + x;
    if (fourcc_ == "YUYV" || fourcc_ == "UYVY" || fourcc_ == "YVYU" || fourcc_ == "VYUY") {
        const size_t pair = at / 2 * 4;
        return Rgb{byte(2 * at + fourcc_.find('Y')), byte(pair + fourcc_.find('U')),
                   byte(pair + fourcc_.find('V'))};
    }
    const size_t area = static_cast<size_t>(width_) * height_;
    const size_t chroma = (fourcc_ == "NV16" ? y : y / 2) * (width_ / 2) + x / 2;
    if (fourcc_ == "YU12" || fourcc_ == "YM12")
        return Rgb{byte(at), byte(area + chroma), byte(area + area / 4 + chroma)};
    if (fourcc_[0] != 'N') return std::nullopt;
    const size_t u = area + 2 * chroma + (fourcc_ == "NV21");
    return Rgb{byte(at), byte(u), byte(u ^ 1)};
}

double Raster::pixel_distance(int x, int y, const Rgb& expected) const {
    if (const auto color = rgb(x, y)) return largest_difference(*color, expected);
    if (const auto color = yuv(x, y)) return largest_difference(*color, yuv_of(expected));
    const RawFormat& format = raw_format_named(fourcc_);
    const double wanted =
        format.cell.empty()
            ? luma_of(expected)
            : expected[std::string_view("RGB").find(format.cell[y % 2 * 2 + x % 2])];
    return std::abs(level(x, y) * 255.0 / ((1 << format.depth) - 1) - wanted);
}

double Raster::distance_to(const Painter& expected, int margin) const {
    double largest = 0;
    for (int y = margin; y < height_ - margin; ++y)
        for (int x = margin; x < width_ - margin; ++x)
            largest = std::max(largest, pixel_distance(x, y, expected(x, y)));
    return largest;
}

}  // namespace subdevsim::test
