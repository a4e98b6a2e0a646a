// The ioctls for EDID and DV timings.
#pragma once

#include "drivers/core/call/ioctl_table.hpp"

namespace subdevsim {

// For the node of an HdmiBridge.
const IoctlTable& bridge_ioctls();
// For a capture node without IO_MC, which passes them on to the bridge that feeds it.
const IoctlTable& forwarded_bridge_ioctls();

}  // namespace subdevsim
