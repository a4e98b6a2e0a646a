#pragma once

#include <vector>

#include "drivers/pixels/format.hpp"

namespace subdevsim {

class Setting;

// Where drivers differ in how their pads behave. The defaults are the specification's.
struct PadRules {
    bool sinks_must_connect = true;
    // S_FMT keeps the field and the colorimetry that it is given, and completes neither.
    bool keeps_field_and_color = false;
};

// The formats that a pad takes.
struct FormatLimits {
    Format initial;
    std::vector<u32> codes;
    SizeRange sizes;
    PadRules rules;

    // Reads an entity's `format`, `codes`, `min_size`, `max_size` and `size_step`.
    static FormatLimits read(Setting& entity, PadRules rules, Size default_min = {2, 2});

    bool has(u32 code) const;
    u32 sink_flags() const;
    Format nearest(const Format& wanted) const;
};

}  // namespace subdevsim
