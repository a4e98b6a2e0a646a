#pragma once

#include <functional>
#include <optional>

#include "drivers/dma/size_limits.hpp"

namespace subdevsim::snapshot {

// What a driver makes of a size in a TRY call; nothing if the call fails.
using SizeTrial = std::function<std::optional<Size>(Size wanted)>;

// Nothing if the trials fail, or make no sense.
std::optional<SizeLimits> probe_size_limits(const SizeTrial& trial);

}  // namespace subdevsim::snapshot
