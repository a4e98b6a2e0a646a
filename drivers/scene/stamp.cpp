#include "drivers/scene/stamp.hpp"

#include <algorithm>
#include <string>

#include "drivers/pixels/transforms.hpp"
#include "drivers/scene/lettering.hpp"

namespace subdevsim {
namespace {

constexpr u32 block_count = 40;
constexpr u32 number_bits = 28;

// CRC-8 with the polynomial 0x07. It starts at 0xff, so that a black row is no stamp.
u32 check_of(u32 number) {
    u32 check = 0xff;
    for (u32 bit = number_bits; bit-- > 0;)
        check = (check << 1 ^ ((check >> 7 ^ number >> bit) & 1 ? 0x07 : 0)) & 0xff;
    return check;
}

// The leftmost block is the highest bit, and 1 is white.
u64 blocks_of(u32 frame) {
    const u32 number = frame & ((1U << number_bits) - 1);
    return u64{0b10} << (block_count - 2) | u64{number} << 10 | check_of(number) << 2 | 0b01;
}

Image block_row(Encoding encoding, u32 width, u32 frame) {
    Image row(encoding, {width, 1});
    const u64 blocks = blocks_of(frame);
    for (u32 i = 0; i < block_count; ++i) {
        const u32 left = i * width / block_count;
        const u32 right = (i + 1) * width / block_count;
        fill_block(row, {static_cast<s32>(left), 0, {right - left, 1}},
                   (blocks >> (block_count - 1 - i) & 1) != 0);
    }
    return row;
}

// The number stands on the blocks, if there is room.
Rows paint_stamp(Rows under, u32 frame, u32 block_rows, u32 dot) {
    const Encoding encoding = under.encoding();
    const Size size = under.size();
    const u32 top = size.height - block_rows;
    const std::string number = std::to_string(frame) + ' ';
    const Image blocks = block_row(encoding, size.width, frame);
    const Size letters{static_cast<u32>(number.size()) * letter_dots.width * dot,
                       letter_dots.height * dot};
    const Image text(encoding, letters);
    write_text(text, 0, 0, dot, number);
    return Rows::painted<u8>(encoding, size, [=](u32 y, u8* out) mutable {
        const size_t pixel_bytes = encoding.pixel_bytes();
        if (y >= top)
            return static_cast<void>(std::copy_n(blocks.data(), pixel_bytes * size.width, out));
        under.copy_row(y, out);
        if (top >= letters.height && y >= top - letters.height)
            std::copy_n(text.row<u8>(y - (top - letters.height)),
                        pixel_bytes * std::min(letters.width, size.width), out);
    });
}

}  // namespace

PictureRef with_stamp(const PictureRef& input, u32 frame) {
    const Size size = input->size();
    if (input->encoding().kind == Encoding::data || size.area() == 0) return input;
    const u32 block_rows = (size.height + 15) / 16;
    const u32 dot = std::max(size.height / 120, 1U);
    const u32 rows = std::min(block_rows + letter_dots.height * dot, size.height);
    const u32 top = (size.height - rows) & ~1U;
    const PictureRef under =
        cropped(input, {0, static_cast<s32>(top), {size.width, size.height - top}});
    const auto paint = [](const Rows& in, u32 number, u32 height, u32 side) {
        return paint_stamp(in, number, height, side);
    };
    return Picture::patched(
        input,
        Picture::derive(under->encoding(), under->size(), paint, under, frame, block_rows, dot),
        top);
}

}  // namespace subdevsim
