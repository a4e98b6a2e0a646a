#pragma once

#include <optional>

#include "drivers/core/subdev/state.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// A stream of a generic entity as its board describes it, consistent or not.
struct GenericStream {
    StreamState initial;
    bool has_interval = false;
    bool has_crop = false;
    bool has_compose = false;
    std::optional<Rect> crop_bounds{};
    std::optional<Rect> compose_bounds{};
};

struct GenericPad {
    u32 flags;
    std::map<u32, GenericStream> streams;
};

std::vector<GenericPad> read_generic_pads(Setting& entity, bool routed);

}  // namespace subdevsim
