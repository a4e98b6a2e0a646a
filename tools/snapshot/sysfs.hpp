// What programs such as libcamera read about a device in sysfs, and no ioctl tells.
#pragma once

#include "tools/snapshot/keys.hpp"
#include "tools/snapshot/real_node.hpp"

namespace subdevsim::snapshot {

// The keys of `device`, if this video node belongs to a USB device.
Keys describe_usb_device(const RealNode& node);
// The keys of an entity, if this sub-device is a chip on an I2C bus.
Keys describe_i2c_client(const RealNode& node);

}  // namespace subdevsim::snapshot
