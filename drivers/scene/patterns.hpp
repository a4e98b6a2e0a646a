#pragma once

#include <span>

#include "drivers/core/media/frame_origin.hpp"
#include "drivers/pixels/framing.hpp"
#include "drivers/pixels/picture.hpp"

namespace subdevsim {

struct Pattern {
    struct Point {
        u32 x;
        u32 y;
        Size size;
    };

    std::string_view name;
    // Items of a test-pattern menu with these names show it; '|' separates them.
    std::string_view menu_names;
    // A still pattern has these two. Rows of the same kind are equal, and a colour is 0xRRGGBB.
    u32 (*row_kind)(u32 y, u32 height);
    u32 (*color)(const Point& at);
    // A moving pattern has this.
    PictureRef (*animate)(const Framing& framing, const FrameOrigin& origin) = nullptr;

    PictureRef draw(const Framing& framing, const FrameOrigin& origin) const;
};

std::span<const Pattern> all_patterns();
const Pattern* pattern_for_menu_item(std::string_view item);

}  // namespace subdevsim
