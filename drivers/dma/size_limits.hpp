#pragma once

#include "drivers/core/video/video_values.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// The sizes that a video node takes. Unlike a SizeRange, it has a step for each side.
struct SizeLimits {
    Size min{2, 2};
    Size max{4096, 4096};
    Size step{2, 2};
    // Real drivers often have limits that lie between their steps, which a step of WxH allows.
    bool may_lie_between_steps = false;

    // Reads `min_size`, `max_size` and `size_step`. Those that are missing come from `inherited`.
    static SizeLimits read(Setting& map, const SizeLimits& inherited);
    static SizeLimits only(Size size) { return {size, size, {1, 1}}; }

    // A multiple of the step, or else one of the limits.
    Size fit(Size wanted, Rounding rounding) const;
    bool contains(Size size) const { return fit(size, Rounding::down) == size; }
    // The part that fits into `limit`.
    SizeLimits within(Size limit) const;
    // Fails at `where` unless it contains the size.
    void check(const Setting& where, Size size) const;
};

inline constexpr size_t most_frame_pixels = size_t{1} << 28;

// A `size_step`: one number for both sides, or a size.
Size read_size_step(const Setting& setting);

// Fails at `where` if a frame of this size would be too large to allocate.
void check_frame_area(const Setting& where, Size size);

}  // namespace subdevsim
