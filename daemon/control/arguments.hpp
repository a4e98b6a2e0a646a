#pragma once

#include "daemon/control/json_values.hpp"
#include "drivers/core/call/test_rig.hpp"
#include "drivers/core/media/entity.hpp"

namespace subdevsim {

// An ioctl's argument, with the kernel's names for its fields; null if there is none to show.
// The entity, if any, gives controls their names.
Json decode_argument(u32 request, const ArgumentView& view, const Entity* entity);

}  // namespace subdevsim
