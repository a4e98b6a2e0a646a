// Every ioctl that has a name, whether or not a running board offers it.
#pragma once

#include "drivers/core/call/ioctl_table.hpp"

namespace subdevsim {

// The core's tables, and then those of drivers.
const std::vector<const IoctlTable*>& known_ioctl_tables();
// The rows of all those. A request may have one for each kind of node.
const std::vector<IoctlRow>& known_ioctls();
// Null if the request has no name.
const IoctlRow* find_known_ioctl(u32 request);

}  // namespace subdevsim
