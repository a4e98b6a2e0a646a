// The draft ioctls that tie a file to the context that an open media node stands for.
#pragma once

#include "drivers/core/call/ioctl_table.hpp"

namespace subdevsim {

const IoctlTable& video_context_ioctls();
const IoctlTable& subdev_context_ioctls();

}  // namespace subdevsim
