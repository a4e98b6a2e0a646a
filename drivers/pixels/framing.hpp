#pragma once

#include <algorithm>

#include "drivers/base/geometry.hpp"

namespace subdevsim {

// The part of a scene that a sensor reads, and the size that it gives it.
struct Framing {
    Size whole;
    Rect part;
    Size output;

    static Framing of(Size size) { return {size, Rect::of(size), size}; }

    bool operator==(const Framing&) const = default;

    // The same view of a scene that has another number of pixels.
    Framing with_whole(Size other) const {
        const auto across = [&](s64 length) { return length * other.width / whole.width; };
        const auto down = [&](s64 length) { return length * other.height / whole.height; };
        const Size size{static_cast<u32>(across(part.size.width)),
                        static_cast<u32>(down(part.size.height))};
        return {other,
                {static_cast<s32>(across(part.left)), static_cast<s32>(down(part.top)),
                 size.expanded_to({1, 1})},
                output};
    }

    // The same view, where a pixel of the scene is one of the output.
    Framing unscaled() const {
        Framing result =
            with_whole({static_cast<u32>(u64{whole.width} * output.width / part.size.width),
                        static_cast<u32>(u64{whole.height} * output.height / part.size.height)});
        result.part.size = output;
        return result;
    }
};

}  // namespace subdevsim
