#include "drivers/scene/caption.hpp"

#include <utility>

#include "drivers/base/text.hpp"

namespace subdevsim {
namespace {

constexpr u32 margin = 16;
constexpr u32 line_height = 16;
constexpr u32 letter_width = 8;

// Three dots across and five down; an octal digit is a row.
u32 glyph(char letter) {
    constexpr u32 digits[] = {075557, 026227, 071747, 071717, 055711,
                              074717, 074757, 071122, 075757, 075717};
    if (letter >= '0' && letter <= '9') return digits[letter - '0'];
    return letter == 'x' ? 005250 : letter == ':' ? 002020 : letter == '-' ? 000700 : 0;
}

void draw_line(const Image& image, u32 top, std::string_view text) {
    const u32 right =
        std::min(margin + letter_width * static_cast<u32>(text.size()), image.size().width);
    for (u32 y = top; y < std::min(top + line_height, image.size().height); ++y) {
        for (u32 x = margin; x < right; ++x) {
            const u32 column = (x - margin) % letter_width / 2 - 1;
            const u32 row = (y - top) / 2 - 1;
            const bool lit =
                column < 3 && row < 5 &&
                glyph(text[(x - margin) / letter_width]) >> (14 - 3 * row - column) & 1;
            if (image.encoding().kind == Encoding::rgb)
                image.row<u32>(y)[x] = lit ? 0xffffffff : 0xff000000;
            else if (image.encoding().kind == Encoding::bayer)
                image.row<u16>(y)[x] =
                    static_cast<u16>(lit ? (1U << image.encoding().depth) - 1 : 0);
        }
    }
}

}  // namespace

PictureRef captioned(const PictureRef& input, const std::string& lines) {
    const auto count = static_cast<u32>(std::ranges::count(lines, '\n')) + 1;
    const Size band = input->size().bounded_to({~0U, margin + count * line_height});
    const auto draw = [](const Image& in, Size size, const std::string& text) {
        Image out(in.encoding(), size);
        out.copy_from(in);
        u32 top = margin;
        for (const std::string_view line : split(text, '\n'))
            draw_line(out, std::exchange(top, top + line_height), line);
        return out;
    };
    return Picture::patched(input,
                            Picture::derive(input->encoding(), band, draw, input, band, lines));
}

}  // namespace subdevsim
