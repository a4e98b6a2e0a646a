#pragma once

#include "daemon/machine/machine.hpp"

namespace subdevsim {

std::string status_as_text(const Machine& machine);
std::string status_as_json(const Machine& machine);

}  // namespace subdevsim
