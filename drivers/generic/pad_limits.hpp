#pragma once

#include <map>
#include <optional>
#include <vector>

#include "drivers/pixels/format.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// What is known of the formats that a pad of a generic entity takes. By default, nothing is.
struct PadLimits {
    static constexpr SizeRange image_sizes{{1, 1}, {16384, 16384}};
    static constexpr SizeRange data_sizes{{1, 1}, {65536, 4096}};

    struct Sizes {
        SizeRange range;
        std::vector<u32> codes;  // none: all
        std::vector<Fraction> intervals;
    };

    struct Conversion {
        std::vector<u32> from;
        std::vector<u32> to;
    };

    // An empty list, of these two, is not enumerated and limits nothing.
    std::optional<std::vector<u32>> codes;
    std::optional<std::vector<Sizes>> sizes;
    std::optional<u32> fallback_code;
    std::map<u32, u32> code_flags;  // what ENUM_MBUS_CODE says of a code
    std::vector<Conversion> conversions;
    std::optional<Size> min_size, max_size;
    Size size_step{1, 1};
    std::vector<u32> fields;  // none: all
    bool follows_code = false;
    bool follows_size = false;
    bool propagates = true;
    bool joins_fields = false;

    static PadLimits read(Setting& pad);

    // The codes that a source can make of its sink's.
    std::vector<u32> converted(u32 sink_code) const;
    // Of `sizes`, those that a code has.
    std::vector<const Sizes*> listed_sizes(u32 code) const;
    SizeRange size_range(const Format& format) const;
    Size nearest_size(const Format& wanted) const;
    u32 nearest_field(u32 wanted) const;
};

}  // namespace subdevsim
