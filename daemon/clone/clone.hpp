#pragma once

#include "daemon/dump/dump.hpp"

namespace subdevsim::clone {

// A board file for people to read and edit, with one YAML document for each device.
std::string to_board(const std::vector<dump::DeviceDump>& devices);

}  // namespace subdevsim::clone
