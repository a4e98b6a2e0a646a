#include "drivers/scene/lettering.hpp"

#include <algorithm>

namespace subdevsim {
namespace {

// Three dots across and five down; an octal digit is a row.
u32 glyph(char letter) {
    constexpr u32 digits[] = {075557, 026227, 071747, 071717, 055711,
                              074717, 074757, 071122, 075757, 075717};
    if (letter >= '0' && letter <= '9') return digits[letter - '0'];
    return letter == 'x' ? 005250 : letter == ':' ? 002020 : letter == '-' ? 000700 : 0;
}

template <class Pixel>
void fill_pixels(const Image& image, const Rect& block, u32 value) {
    const s64 left = std::min<s64>(block.left, image.width());
    const s64 right = std::min<s64>(block.right(), image.width());
    for (s64 y = block.top; y < std::min<s64>(block.bottom(), image.height()); ++y) {
        Pixel* row = image.row<Pixel>(static_cast<u32>(y));
        std::fill(row + left, row + right, static_cast<Pixel>(value));
    }
}

}  // namespace

void fill_block(const Image& image, const Rect& block, bool white) {
    if (image.encoding().kind == Encoding::rgb)
        fill_pixels<u32>(image, block, white ? 0xffffffff : 0xff000000);
    else if (image.encoding().kind == Encoding::bayer)
        fill_pixels<u16>(image, block, white ? (1U << image.encoding().depth) - 1 : 0);
}

void write_text(const Image& image, u32 left, u32 top, u32 dot, std::string_view text) {
    const auto fill_dots = [&](u32 column, u32 row, Size dots, bool white) {
        fill_block(image,
                   {static_cast<s32>(left + column * dot),
                    static_cast<s32>(top + row * dot),
                    {dots.width * dot, dots.height * dot}},
                   white);
    };
    for (const char letter : text) {
        fill_dots(0, 0, letter_dots, false);
        for (u32 i = 0; i < 15; ++i)
            if (glyph(letter) >> (14 - i) & 1) fill_dots(1 + i % 3, 1 + i / 3, {1, 1}, true);
        left += letter_dots.width * dot;
    }
}

}  // namespace subdevsim
