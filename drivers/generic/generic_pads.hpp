#pragma once

#include <optional>

#include "drivers/core/subdev/state.hpp"
#include "drivers/generic/pad_limits.hpp"

namespace subdevsim {

// A stream of a generic entity as its board describes it, consistent or not.
struct GenericStream {
    StreamState initial;
    bool has_interval = false;
    bool has_crop = false;
    bool has_compose = false;
    std::optional<Rect> crop_bounds{};
    std::map<u32, Rect> fixed_rectangles{};  // by target
    std::optional<PadLimits> limits{};       // none: those of its pad

    std::optional<Rect> fixed_rectangle(u32 target) const {
        const auto found = fixed_rectangles.find(target);
        return found == fixed_rectangles.end() ? std::nullopt : std::optional(found->second);
    }
};

struct GenericPad {
    u32 flags;
    PadLimits limits;
    std::map<u32, GenericStream> streams;
};

std::vector<GenericPad> read_generic_pads(Setting& entity, bool routed);

}  // namespace subdevsim
