#pragma once

#include "drivers/core/call/ioctl_table.hpp"
#include "drivers/core/controls/control_set.hpp"

namespace subdevsim {

const IoctlTable& control_ioctls();

// Takes any id that a client may use for a control, and refuses with EINVAL if there is none.
Control& find_control(const ControlSet& controls, u32 id);

}  // namespace subdevsim
