#pragma once

#include "drivers/core/call/abi_values.hpp"

namespace subdevsim {

// An S_SELECTION, on a sub-device or a video node.
struct SelectionRequest {
    u32 target;
    Rect rect;
    Rounding rounding;
    bool keep_config;  // later stages must stay as they are

    static SelectionRequest from(u32 target, const v4l2_rect& rect, u32 flags) {
        const bool up = (flags & V4L2_SEL_FLAG_GE) != 0;
        const bool down = (flags & V4L2_SEL_FLAG_LE) != 0;
        Rounding rounding = Rounding::nearest;
        if (up != down) rounding = up ? Rounding::up : Rounding::down;
        return {target, from_v4l2(rect), rounding, (flags & V4L2_SEL_FLAG_KEEP_CONFIG) != 0};
    }
};

}  // namespace subdevsim
