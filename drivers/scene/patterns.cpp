#include "drivers/scene/patterns.hpp"

#include <utility>

#include "drivers/base/text.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/scene/moving_patterns.hpp"

namespace subdevsim {
namespace {

using Point = Pattern::Point;

constexpr u32 white = 0xffffff;
constexpr u32 full_bars[] = {white, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0};

// Which of `count` equal parts a position lies in.
u32 part(u32 at, u32 length, u32 count) {
    return static_cast<u32>(u64{at} * count / length);
}

u32 grey(u32 level) {
    return level * 0x010101;
}

u32 bar(const Point& at) {
    return full_bars[part(at.x, at.size.width, 8)];
}

// Patches of mid-tones over a grey ramp: something for auto-exposure and white balance to work
// on, in which any flip or crop shows.
u32 chart(const Point& at) {
    constexpr u32 patches[3][6] = {{0xb43c3c, 0xd2822d, 0xdcc83c, 0x50a046, 0x3c96b4, 0x3c50b4},
                                   {0x785037, 0xc89682, 0x96b450, 0x64bea5, 0x8282c8, 0xb45096},
                                   {0xf0f0f0, 0xc8c8c8, 0xa0a0a0, 0x787878, 0x505050, 0x282828}};
    const u32 column = part(at.x, at.size.width, 6 * 16);
    const u32 row = part(at.y, at.size.height, 4 * 16);
    if (row / 16 == 3) return grey(part(at.x, at.size.width, 256));
    const bool gap = column % 16 == 0 || column % 16 == 15 || row % 16 == 0 || row % 16 == 15;
    return gap ? grey(0x60) : patches[row / 16][column / 16];
}

template <u32 Side, u32 First, u32 Second>
u32 checkers(const Point& at) {
    return (at.x / Side + at.y / Side) % 2 ? Second : First;
}

template <u32 Color>
u32 solid(const Point& /*at*/) {
    return Color;
}

template <u32 Count>
u32 bands(u32 y, u32 height) {
    return part(y, height, Count);
}

template <u32 Side>
u32 stripes(u32 y, u32 /*height*/) {
    return y / Side % 2;
}

template <u32 Width>
u32 on_line(u32 position, u32 length) {
    return position + Width / 2 - length / 2 < Width;
}

template <u32 Width>
u32 cross(const Point& at) {
    return on_line<Width>(at.x, at.size.width) || on_line<Width>(at.y, at.size.height) ? 0 : white;
}

constexpr Pattern patterns[] = {
    {"chart", "", bands<64>, chart},
    {"bars", "100% colorbar|color bars|colour bars|color bars w/ rolling bar", bands<1>, bar},
    {"bars-75", "75% colorbar", bands<1>,
     [](const Point& at) { return bar(at) == white ? white : bar(at) & 0xbfbfbf; }},
    {"bars-soft", "csc colorbar", bands<1>,
     [](const Point& at) { return 0x373737 + (bar(at) & 0x888888); }},
    {"bars-horizontal", "horizontal 100% colorbar", bands<8>,
     [](const Point& at) { return full_bars[part(at.y, at.size.height, 8)]; }},
    {"bars-fading", "grey color bars", bands<128>,
     [](const Point& at) {
         const u32 fade = part(at.y, at.size.height, 128);
         return grey(fade) + (bar(at) & 0x010101) * (255 - 2 * fade);
     }},
    {"squares", "100% color squares|color squares|color squares w/ rolling bar", bands<8>,
     [](const Point& at) {
         return full_bars[(part(at.x, at.size.width, 8) + part(at.y, at.size.height, 8)) % 8];
     }},
    {"black", "100% black", bands<1>, solid<0>},
    {"white", "100% white|solid color", bands<1>, solid<white>},
    {"grey", "", bands<1>, solid<0x808080>},
    {"red", "100% red", bands<1>, solid<0xff0000>},
    {"green", "100% green", bands<1>, solid<0x00ff00>},
    {"blue", "100% blue", bands<1>, solid<0x0000ff>},
    {"checkers-16", "16x16 checkers", stripes<16>, checkers<16, white, 0>},
    {"checkers-2", "2x2 checkers", stripes<2>, checkers<2, white, 0>},
    {"checkers-1", "1x1 checkers", stripes<1>, checkers<1, white, 0>},
    {"red-green-2", "2x2 red/green checkers", stripes<2>, checkers<2, 0xff0000, 0x00ff00>},
    {"red-green-1", "1x1 red/green checkers", stripes<1>, checkers<1, 0xff0000, 0x00ff00>},
    {"rows", "alternating hor lines", stripes<1>,
     [](const Point& at) { return at.y % 2 ? 0 : white; }},
    {"columns", "alternating vert lines", bands<1>,
     [](const Point& at) { return at.x % 2 ? 0 : white; }},
    {"cross-1", "one pixel wide cross", on_line<1>, cross<1>},
    {"cross-2", "two pixels wide cross", on_line<2>, cross<2>},
    {"cross-10", "ten pixels wide cross", on_line<10>, cross<10>},
    {"ramp", "gray ramp", bands<1>,
     [](const Point& at) { return grey(part(at.x, at.size.width, 256)); }},
    {"noise", "pn9|random data", nullptr, nullptr, draw_noise},
    {"ball", "", nullptr, nullptr, draw_ball},
};

}  // namespace

PictureRef Pattern::draw(const Framing& framing, const FrameOrigin& origin) const {
    if (animate) return animate(framing, origin);
    const auto paint = [](const Pattern* pattern, Size area) {
        std::array<std::optional<u32>, 2> kinds;
        std::array rows{std::vector<u32>(area.width), std::vector<u32>(area.width)};
        return Rows::painted<u32>({}, area, [=](u32 y, u32* out) mutable {
            const u32 kind = pattern->row_kind(y, area.height);
            if (std::exchange(kinds[kind % 2], kind) != kind)
                for (u32 x = 0; x < area.width; ++x)
                    rows[kind % 2][x] = 0xff000000 | pattern->color({x, y, area});
            std::ranges::copy(rows[kind % 2], out);
        });
    };
    const PictureRef whole = Picture::derive({}, framing.whole, paint, this, framing.whole);
    return scaled(cropped(whole, framing.part), framing.output);
}

std::span<const Pattern> all_patterns() {
    return patterns;
}

const Pattern* pattern_for_menu_item(std::string_view item) {
    const std::string wanted = lowercase(item);
    for (const Pattern& pattern : patterns)
        if (pattern.name == wanted || std::ranges::count(split(pattern.menu_names, '|'), wanted))
            return &pattern;
    return nullptr;
}

}  // namespace subdevsim
