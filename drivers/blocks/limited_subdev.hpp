#pragma once

#include "drivers/blocks/format_limits.hpp"
#include "drivers/core/subdev/subdev.hpp"

namespace subdevsim {

// A sub-device whose sinks take any format within one set of limits.
class LimitedSubdev : public Subdev {
public:
    std::vector<u32> codes(const State& state, Stream at) const override {
        return is_sink(at.pad) ? limits_.codes : Subdev::codes(state, at);
    }

    std::vector<SizeRange> sizes(const State& state, Stream at, u32 code) const override {
        return is_sink(at.pad) ? std::vector{limits_.sizes} : Subdev::sizes(state, at, code);
    }

protected:
    LimitedSubdev(u32 function, FormatLimits limits)
        : Subdev(function), limits_(std::move(limits)) {}

    FormatLimits limits_;
};

}  // namespace subdevsim
