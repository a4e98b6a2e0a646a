#include "drivers/scene/footage/y4m_format.hpp"

#include <linux/videodev2.h>

#include <cmath>

#include "drivers/base/clock.hpp"
#include "drivers/pixels/ycbcr.hpp"
#include "drivers/scene/footage/reading.hpp"

namespace subdevsim {
namespace {

constexpr u32 largest_video_side = 8192;

u32 y4m_number(std::string_view text) {
    const std::optional<s64> number = parse_integer(text);
    if (!number || *number < 0 || *number > INT32_MAX)
        reject("its Y4M header has {} in place of a number", quote(text));
    return static_cast<u32>(*number);
}

// A header's rate may be absurd. The limit leaves room to add two results.
u64 rounded_count(double value) {
    return static_cast<u64>(std::round(std::min(value, 0x1p62)));
}

Image top_bytes(std::span<const u8> samples, u32 depth) {
    Image bytes({Encoding::data}, {static_cast<u32>(samples.size() / 2), 1});
    u8* __restrict out = bytes.data();
    for (size_t i = 0; i < samples.size() / 2; ++i)
        out[i] = static_cast<u8>((samples[2 * i] | samples[2 * i + 1] << 8) >> (depth - 8));
    return bytes;
}

}  // namespace

Y4mFormat::Y4mFormat(std::string_view line) {
    if (!line.starts_with(signature)) reject("it has no Y4M header");
    std::string_view range;
    for (const std::string_view word : split(line.substr(signature.size()), ' ')) {
        if (word.empty()) continue;
        const std::string_view value = word.substr(1);
        if (word[0] == 'W') size.width = y4m_number(value);
        if (word[0] == 'H') size.height = y4m_number(value);
        if (word[0] == 'C') parse_sampling(value);
        if (word.starts_with("XCOLORRANGE=")) range = word;
        if (word[0] == 'F' && value != "0:0") {  // which stands for an unknown rate
            const auto parts = split(value, ':');
            rate = parts.size() == 2 ? Fraction{y4m_number(parts[0]), y4m_number(parts[1])}
                                     : Fraction{};
            if (!rate.valid()) reject("its Y4M header has the rate {}", quote(value));
        }
    }
    full_range = range.empty() ? planes == 1 : range.ends_with("=FULL");
    if (size.area() == 0) reject("its Y4M header gives no size");
    if (std::max(size.width, size.height) > largest_video_side)
        reject("it has a side of more than {} pixels", largest_video_side);
}

void Y4mFormat::parse_sampling(std::string_view name) {
    struct Sampling {
        std::string_view prefix;
        u32 planes;
        Size chroma_block;
    };
    static constexpr Sampling samplings[] = {
        {"420jpeg", 3, {2, 2}},  {"420mpeg2", 3, {2, 2}}, {"420paldv", 3, {2, 2}},
        {"420", 3, {2, 2}},      {"422", 3, {2, 1}},      {"411", 3, {4, 1}},
        {"444alpha", 4, {1, 1}}, {"444", 3, {1, 1}},      {"mono", 1, {1, 1}}};
    for (const Sampling& sampling : samplings) {
        if (!name.starts_with(sampling.prefix)) continue;
        std::string_view bits = name.substr(sampling.prefix.size());
        if (bits.starts_with('p')) bits.remove_prefix(1);
        const s64 number = bits.empty() ? 8 : parse_integer(bits).value_or(0);
        if (number < 8 || number > 16) break;
        planes = sampling.planes;
        chroma_block = sampling.chroma_block;
        depth = static_cast<u32>(number);
        return;
    }
    reject("its Y4M header has the unknown colour space {}", quote(name));
}

Size Y4mFormat::chroma_size() const {
    return {(size.width + chroma_block.width - 1) / chroma_block.width,
            (size.height + chroma_block.height - 1) / chroma_block.height};
}

size_t Y4mFormat::frame_bytes() const {
    return (size.area() + (planes - 1) * chroma_size().area()) * (depth > 8 ? 2 : 1);
}

Image Y4mFormat::to_rgb(std::span<const u8> frame) const {
    const Image narrowed = depth > 8 ? top_bytes(frame, depth) : Image();
    return rows_of_bytes(depth > 8 ? narrowed.data() : frame.data(), narrowed).whole();
}

Rows Y4mFormat::rgb_rows(const Image& frame) const {
    const Image bytes = depth > 8 ? top_bytes({frame.data(), frame_bytes()}, depth) : frame;
    return rows_of_bytes(bytes.data(), bytes);
}

// The format cannot name a matrix, and its readers take BT.601.
Rows Y4mFormat::rows_of_bytes(const u8* samples, const Image& owner) const {
    Colorimetry color;
    color.ycbcr_enc = V4L2_YCBCR_ENC_601;
    color.quantization = full_range ? V4L2_QUANTIZATION_FULL_RANGE : V4L2_QUANTIZATION_LIM_RANGE;
    const YcbcrMatrix matrix(color);
    const Size chroma = chroma_size();
    const std::vector<u8> neutral(chroma.width, 128);
    return Rows::painted<u32>({}, size, [=, *this, kept = owner](u32 y, u32* out) {
        const size_t chroma_row = size.area() + size_t{y / chroma_block.height} * chroma.width;
        const u8* cb = planes == 1 ? neutral.data() : samples + chroma_row;
        const u8* cr = planes == 1 ? cb : cb + chroma.area();
        ycbcr_to_rgb(matrix, samples + size_t{y} * size.width, cb, cr, chroma_block.width, out,
                     size.width);
    });
}

u64 Y4mFormat::nearest_frame(u64 time_ns) const {
    return rounded_count(static_cast<double>(time_ns) * rate.value() / ns_per_second);
}

u64 Y4mFormat::start_ns(u64 frame) const {
    return rounded_count(static_cast<double>(frame) * ns_per_second / rate.value());
}

}  // namespace subdevsim
