#pragma once

#include <span>
#include <string_view>

namespace subdevsim {

struct BuiltinBoard {
    std::string_view name;
    std::string_view yaml;
};

using BuiltinModel = BuiltinBoard;

// The files of drivers/boards and drivers/models, embedded at build time.
std::span<const BuiltinBoard> builtin_boards();
std::span<const BuiltinModel> builtin_models();

}  // namespace subdevsim
