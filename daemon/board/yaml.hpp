#pragma once

#include <string>

#include "drivers/settings/setting.hpp"

namespace subdevsim {

// Parses YAML documents, with their aliases and `<<` merges expanded. Throws BoardError.
std::vector<Setting> parse_yaml(const std::string& text, const std::string& file_name);

}  // namespace subdevsim
