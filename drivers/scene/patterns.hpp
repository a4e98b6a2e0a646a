#pragma once

#include <span>

#include "drivers/pixels/picture.hpp"

namespace subdevsim {

struct Pattern {
    struct Point {
        u32 x;
        u32 y;
        Size size;
        u32 frame;
    };

    std::string_view name;
    // Items of a test-pattern menu with these names show it; '|' separates them.
    std::string_view menu_names;
    u32 (*color)(const Point& at);  // 0xRRGGBB
    bool moves = false;

    PictureRef draw(Size size, u32 frame) const;
};

std::span<const Pattern> all_patterns();
const Pattern* pattern_for_menu_item(std::string_view item);

}  // namespace subdevsim
