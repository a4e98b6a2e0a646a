// The ioctls of Linux 6.12 that only a driver can answer. Their rows let traces and faults name
// them.
#pragma once

#include "drivers/core/call/ioctl_table.hpp"

namespace subdevsim {

// For the rows of G_EDID and S_EDID.
extern const NestedArray edid_blocks;

const IoctlTable& unanswered_video_ioctls();
const IoctlTable& unanswered_subdev_ioctls();
const IoctlTable& unanswered_debug_ioctls();

}  // namespace subdevsim
