#pragma once

#include <vector>

#include "drivers/pixels/format.hpp"

namespace subdevsim {

class Setting;

// The formats that a pad takes.
struct FormatLimits {
    Format initial;
    std::vector<u32> codes;
    SizeRange sizes;
    // vimc's habits; docs/boards.md lists them.
    bool vimc_rules = false;

    // Reads an entity's `format`, `codes`, `min_size`, `max_size`, `size_step` and `rules`.
    static FormatLimits read(Setting& entity, Size default_min = {2, 2});

    bool has(u32 code) const;
    u32 sink_flags() const;
    Format nearest(const Format& wanted) const;
};

}  // namespace subdevsim
