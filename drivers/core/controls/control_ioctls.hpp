#pragma once

#include "drivers/core/call/ioctl.hpp"
#include "drivers/core/controls/control_set.hpp"

namespace subdevsim {

// Returns false if the ioctl is not about controls. `origin` is the calling file.
bool handle_control_ioctl(Ioctl& ioctl, const ControlSet& controls, const void* origin);

// Takes any id that a client may use for a control, and refuses with EINVAL if there is none.
Control& find_control(const ControlSet& controls, u32 id);

}  // namespace subdevsim
