#pragma once

#include <span>
#include <string_view>

namespace subdevsim {

struct BuiltinBoard {
    std::string_view name;
    std::string_view yaml;
};

using BuiltinModel = BuiltinBoard;
using BuiltinProfile = BuiltinBoard;

// The files of drivers/boards and drivers/models, embedded at build time.
std::span<const BuiltinBoard> builtin_boards();
std::span<const BuiltinModel> builtin_models();
// Those of drivers/profiles, and of its folder `simulated`.
std::span<const BuiltinProfile> builtin_profiles();
std::span<const BuiltinProfile> builtin_simulations();

}  // namespace subdevsim
