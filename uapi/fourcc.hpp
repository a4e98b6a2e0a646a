#pragma once

#include <string>

#include "uapi/types.hpp"

namespace subdevsim::uapi {

// Without trailing blanks.
std::string fourcc_name(u32 fourcc);

}  // namespace subdevsim::uapi
