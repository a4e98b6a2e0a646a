#pragma once

#include <cerrno>

#include "drivers/settings/setting.hpp"

namespace subdevsim {

// How a driver checks the links into an entity when a stream starts.
struct LinkRules {
    static constexpr u32 code = 1, size = 2, field = 4;
    static constexpr u32 yuv = 8;  // a node only checks that both sides are YUV, or neither

    u32 compared;
    int mismatch_error = EPIPE;
    int unlinked_error = EPIPE;

    static LinkRules read(Setting& entity, u32 compared_by_default);
    bool compares(u32 property) const { return (compared & property) != 0; }
};

}  // namespace subdevsim
