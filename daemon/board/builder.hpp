#pragma once

#include "drivers/core/media/device.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// Checks a board's settings and makes its device. Throws BoardError.
std::shared_ptr<Device> build_device(Setting board, Host& host);

}  // namespace subdevsim
