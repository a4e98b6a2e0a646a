#include "drivers/scene/caption.hpp"

#include <utility>

#include "drivers/base/text.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/scene/lettering.hpp"

namespace subdevsim {
namespace {

constexpr u32 margin = 16;
constexpr u32 caption_dot = 2;
constexpr u32 line_height = letter_dots.height * caption_dot;

}  // namespace

PictureRef captioned(const PictureRef& input, const std::string& lines) {
    const auto count = static_cast<u32>(std::ranges::count(lines, '\n')) + 1;
    const Size band = input->size().bounded_to({~0U, margin + count * line_height});
    const auto draw = [](const Image& in, Size size, const std::string& text) {
        Image out(in.encoding(), size);
        out.copy_from(in);
        u32 top = margin;
        for (const std::string_view line : split(text, '\n'))
            write_text(out, margin, std::exchange(top, top + line_height), caption_dot, line);
        return out;
    };
    return Picture::patched(input, Picture::derive(input->encoding(), band, draw,
                                                   cropped(input, Rect::of(band)), band, lines));
}

}  // namespace subdevsim
