#pragma once

#include "daemon/board/board.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim {

// A second device from the same board, configured like the first. It has no open files and no
// streams, so changes can be tried on it without any client noticing.
std::shared_ptr<Device> copy_device(const Board& board, Device& original);

}  // namespace subdevsim
