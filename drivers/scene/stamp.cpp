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

PictureRef blocks_picture(Encoding encoding, Size size, u32 frame) {
    const auto paint = [](Encoding samples, Size area, u32 number) {
        const Image blocks = block_row(samples, area.width, number);
        return Rows::painted<u8>(samples, area, [=](u32 /*y*/, u8* out) {
            std::copy_n(blocks.data(), size_t{samples.pixel_bytes()} * area.width, out);
        });
    };
    return Picture::derive(encoding, size, paint, encoding, size, frame);
}

PictureRef text_picture(Encoding encoding, const std::string& text, u32 dot) {
    const auto draw = [](Encoding samples, Size area, const std::string& letters, u32 side) {
        Image out(samples, area);
        write_text(out, 0, 0, side, letters);
        return out;
    };
    const Size size{static_cast<u32>(text.size()) * letter_dots.width * dot,
                    letter_dots.height * dot};
    return Picture::derive(encoding, size, draw, encoding, size, text, dot);
}

}  // namespace

PictureRef with_stamp(const PictureRef& input, u32 frame) {
    const Encoding encoding = input->encoding();
    const Size size = input->size();
    if (encoding.kind == Encoding::data || size.area() == 0) return input;
    const u32 block_rows = (size.height + 15) / 16;
    const auto top = static_cast<s32>(size.height - block_rows);
    PictureRef stamped =
        Picture::patched(input, blocks_picture(encoding, {size.width, block_rows}, frame), 0, top);

    // The number stands on the blocks, if there is room.
    const PictureRef number =
        text_picture(encoding, std::to_string(frame) + ' ', std::max(size.height / 120, 1U));
    const s32 number_top = top - static_cast<s32>(number->size().height);
    if (number_top < 0) return stamped;
    return Picture::patched(std::move(stamped), cropped(number, Rect::of(size)), 0, number_top);
}

}  // namespace subdevsim
