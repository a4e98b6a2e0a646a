// What an HDMI receiver adds to a sub-device.
#pragma once

#include "tools/snapshot/context.hpp"
#include "tools/snapshot/keys.hpp"
#include "tools/snapshot/real_node.hpp"

namespace subdevsim::snapshot {

// The entity's `edid`, if one of its pads has any.
Keys describe_edid(const RealNode& subdev, u32 pads, const Context& context);
// The keys of a pad's `dv`.
Keys describe_timings(const RealNode& subdev, u32 pad);

}  // namespace subdevsim::snapshot
