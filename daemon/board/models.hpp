// Sensor models: the keys that an entity gets by naming a chip.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "drivers/settings/setting.hpp"

namespace subdevsim {

inline constexpr u32 max_i2c_bus = 0xffff;
inline constexpr u32 max_i2c_address = 0x3ff;

std::vector<std::string> model_names();
// Throws if there is no such model.
std::string_view model_yaml(std::string_view name);

// The values of the `model` keys of a board's entities.
std::vector<const Setting*> named_models(const Setting& board);
// Writes each model out, with its lens and the link to that. A `replacement` that is not empty
// stands in for every model that the board names.
Setting with_models_expanded(const Setting& board, const std::string& replacement);

}  // namespace subdevsim
