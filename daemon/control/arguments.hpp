#pragma once

#include "daemon/control/json_values.hpp"
#include "drivers/core/call/field_sink.hpp"
#include "drivers/core/call/ioctl_table.hpp"

namespace subdevsim {

// What the row's printer makes of an argument; null if there is none to show.
Json decode_argument(const IoctlRow* row, const PrintedArgument& argument);

}  // namespace subdevsim
