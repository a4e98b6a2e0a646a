#pragma once

#include "tools/snapshot/context.hpp"
#include "tools/snapshot/keys.hpp"
#include "tools/snapshot/real_subdev.hpp"

namespace subdevsim::snapshot {

// A sub-device's `type` and that type's keys.
Keys describe_subdev(const RealSubdev& subdev, const std::vector<u32>& pad_flags,
                     const Context& context);
// The same for an entity of which only the pads are known.
Keys describe_bare_entity(const std::vector<u32>& pad_flags);

}  // namespace subdevsim::snapshot
