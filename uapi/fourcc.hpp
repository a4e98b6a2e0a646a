#pragma once

#include <string>

#include "uapi/types.hpp"

namespace subdevsim::uapi {

// Without trailing blanks. A big-endian variant is named as v4l2-ctl names it: "Y16 -BE".
std::string fourcc_name(u32 fourcc);

}  // namespace subdevsim::uapi
