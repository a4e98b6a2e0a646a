#include "tools/snapshot/size_probe.hpp"

#include <numeric>

namespace subdevsim::snapshot {

std::optional<SizeLimits> probe_size_limits(const SizeTrial& trial) {
    // Drivers take 0 to mean a default, and some keep only 16 bits.
    const auto min = trial({1, 1});
    const auto max = trial({0xffff, 0xffff});
    if (!min || !max || min->area() == 0 || min->bounded_to(*max) != *min) return std::nullopt;

    // The step divides every answer that is not merely a limit.
    const Size middle =
        Size{(min->width + max->width) / 2, (min->height + max->height) / 2}.bounded_to(
            {min->width + 1024, min->height + 1024});
    Size step;
    for (const u32 more : {0U, 1U, 2U, 3U, 4U, 8U, 16U, 32U, 64U, 128U, 256U}) {
        const Size size = trial({middle.width + more, middle.height + more}).value_or(*min);
        if (size.width > min->width && size.width < max->width)
            step.width = std::gcd(step.width, size.width);
        if (size.height > min->height && size.height < max->height)
            step.height = std::gcd(step.height, size.height);
    }
    return SizeLimits{*min, *max, step.expanded_to({1, 1})};
}

}  // namespace subdevsim::snapshot
