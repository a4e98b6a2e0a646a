#include "drivers/pixels/sample_pattern.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <string>

#include "drivers/base/text.hpp"
#include "drivers/pixels/component_row.hpp"

namespace subdevsim {
namespace {

constexpr size_t no_component = std::string_view::npos;

std::string_view component_letters(PixelFamily family) {
    if (family == PixelFamily::rgb) return "rgb";
    if (family == PixelFamily::hsv) return "hsv";
    return family == PixelFamily::grey ? "yw" : "yuv";
}

// A tile's place among those of its plane. A last row that has no partner is linear.
size_t z_tile_index(size_t column, size_t row, size_t columns, size_t rows) {
    if (row % 2 == 0 && row + 1 == rows) return row * columns + column;
    const size_t block = column / 2;
    return row / 2 * 2 * columns + 4 * block + 2 * ((row + block) % 2) + column % 2;
}

const SamplePattern& pattern_of(const VideoFormat& format) {
    return static_cast<const SamplePattern&>(*format.pixel->layout);
}

}  // namespace

SamplePattern::SamplePattern(PixelFamily family, std::string_view pattern, Size subsampling,
                             RowOrder order)
    : PixelLayout{},
      family_(family),
      subsampling_(subsampling),
      order_(order),
      from_highest_bit_(pattern.starts_with('>')) {
    if (from_highest_bit_) pattern.remove_prefix(1);
    for (const std::string_view text : split(pattern, '|')) {
        for (const Field& field : sample_planes_.emplace_back(parse_plane(trim(text))).fields)
            if (field.component != no_component) depth_ = std::max(depth_, field.bits);
        if (shapes_.empty() || order.kind != RowOrder::chroma_inline)
            shapes_.push_back(shape_in_memory(shapes_.size()));
    }
    planes = shapes_;
    pack = [](const Image& in, const VideoFormat& format, PlanesToWrite out) {
        pattern_of(format).write(in, format, out);
        return format.buffer_sizes();
    };
    // Chroma alone makes no picture.
    if (pattern.find(component_letters(family).front()) == std::string_view::npos) return;
    unpack = [](PlanesToRead in, const VideoFormat& format, const Image& out) {
        pattern_of(format).read(in, format, out);
    };
}

SamplePattern::Plane SamplePattern::parse_plane(std::string_view text) const {
    std::vector<Field> fields;
    std::array<u32, 3> counts{};
    u32 bits = 0;
    for (const std::string_view word : split(text, ' ')) {
        const Field& field =
            fields.emplace_back(Field{word[0], component_letters(family_).find(word[0]),
                                      static_cast<u32>(std::stoul(std::string(word.substr(1))))});
        bits += field.bits;
        if (field.component != no_component) ++counts[field.component];
    }
    const u32 pixels = counts[0] ? counts[0] : std::max(counts[1], counts[2]) * subsampling_.width;
    // A row of luma is as long as the chroma that goes with it.
    const u32 repeats = std::max(subsampling_.width / pixels, 1U);
    return {std::move(fields),
            {repeats * pixels, repeats * bits / 8, counts[0] ? 1 : subsampling_.height}};
}

PlaneShape SamplePattern::shape_in_memory(size_t plane) const {
    PlaneShape shape = sample_planes_[plane].shape;
    if (order_.kind == RowOrder::chroma_inline)
        return {shape.group_pixels, shape.group_bytes, 2, 3};
    shape.band_rows = plane == 0 ? order_.tile_rows : order_.chroma_tile_rows;
    shape.vertical_subsampling *= shape.band_rows;
    shape.stride_step = order_.tile_bytes * (order_.kind == RowOrder::z_tiles ? 2 : 1);
    return shape;
}

void SamplePattern::encode(const Plane& plane, ComponentRow& row, std::span<u8> out) const {
    std::array<const u16*, 3> next{row.samples(0), row.samples(1), row.samples(2)};
    u32 pending = 0, count = 0;
    for (auto byte = out.begin(); byte != out.end();) {
        for (const Field& field : plane.fields) {
            const u32 sample = field.component != no_component ? *next[field.component]++
                               : field.letter == 'a'           ? 0xffffU
                                                               : 0U;
            const u32 value = sample >> (16 - field.bits);
            pending = from_highest_bit_ ? pending << field.bits | value : pending | value << count;
            for (count += field.bits; count >= 8; count -= 8) {
                *byte++ = static_cast<u8>(from_highest_bit_ ? pending >> (count - 8) : pending);
                if (!from_highest_bit_) pending >>= 8;
            }
        }
    }
}

void SamplePattern::decode(const Plane& plane, std::span<const u8> in, ComponentRow& row) const {
    std::array<u16*, 3> next{row.samples(0), row.samples(1), row.samples(2)};
    u32 pending = 0, count = 0;
    for (auto byte = in.begin(); byte != in.end();) {
        for (const Field& field : plane.fields) {
            for (; count < field.bits; count += 8, ++byte)
                pending = from_highest_bit_ ? pending << 8 | *byte : pending | u32{*byte} << count;
            count -= field.bits;
            const u32 largest = (1U << field.bits) - 1;
            const u32 value = (from_highest_bit_ ? pending >> count : pending) & largest;
            if (!from_highest_bit_) pending >>= field.bits;
            if (field.component == no_component) continue;
            const bool is_stretched = field.bits < 8 && family_ != PixelFamily::yuv;
            *next[field.component]++ = static_cast<u16>(is_stretched ? value * 0xffff / largest
                                                                     : value << (16 - field.bits));
        }
    }
}

template <class Byte, class Copy>
void SamplePattern::for_each_run(std::span<const PlaneView<Byte>> memory, Size size, size_t plane,
                                 u32 y, Copy copy) const {
    const size_t bytes = sample_planes_[plane].shape.least_stride(size.width);
    if (order_.kind == RowOrder::linear) return copy(0, memory[plane].row(y), bytes);
    if (order_.kind == RowOrder::chroma_inline)
        return copy(0, memory[0].row(plane == 0 ? y + y / 2 : 3 * y + 2), bytes);

    const size_t across = order_.tile_bytes, down = shapes_[plane].band_rows;
    const size_t columns = memory[plane].stride / across;
    const size_t rows = shapes_[plane].rows(size.height) / down;
    for (size_t column = 0; column * across < bytes; ++column) {
        const size_t tile = order_.kind == RowOrder::z_tiles
                                ? z_tile_index(column, y / down, columns, rows)
                                : y / down * columns + column;
        copy(column * across, memory[plane].start + (tile * down + y % down) * across,
             std::min(across, bytes - column * across));
    }
}

void SamplePattern::write(const Image& in, const VideoFormat& format, PlanesToWrite out) const {
    const Size size{in.size().width, format.size.height};
    ComponentRow row(format, subsampling_);
    std::vector<u8> bytes;
    for (u32 y = 0; y < in.size().height; ++y) {
        row.load(in, y);
        for (size_t i = 0; i < sample_planes_.size(); ++i) {
            const PlaneShape& shape = sample_planes_[i].shape;
            if (y % shape.vertical_subsampling != 0) continue;
            bytes.resize(shape.least_stride(size.width));
            encode(sample_planes_[i], row, bytes);
            for_each_run(out, size, i, y / shape.vertical_subsampling,
                         [&](size_t at, u8* to, size_t run) { std::memcpy(to, &bytes[at], run); });
        }
    }
}

void SamplePattern::read(PlanesToRead in, const VideoFormat& format, const Image& out) const {
    ComponentRow row(format, subsampling_);
    std::vector<u8> bytes;
    for (u32 y = 0; y < out.size().height; ++y) {
        for (size_t i = 0; i < sample_planes_.size(); ++i) {
            const PlaneShape& shape = sample_planes_[i].shape;
            if (y % shape.vertical_subsampling != 0) continue;
            bytes.resize(shape.least_stride(format.size.width));
            for_each_run(
                in, format.size, i, y / shape.vertical_subsampling,
                [&](size_t at, const u8* from, size_t run) { std::memcpy(&bytes[at], from, run); });
            decode(sample_planes_[i], bytes, row);
        }
        row.store(out, y);
    }
}

}  // namespace subdevsim
