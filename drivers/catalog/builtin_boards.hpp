#pragma once

#include <span>
#include <string_view>

namespace subdevsim {

struct BuiltinBoard {
    std::string_view name;
    std::string_view yaml;
};

// The files of drivers/boards, embedded at build time.
std::span<const BuiltinBoard> builtin_boards();

}  // namespace subdevsim
