// For those who write board files.
#pragma once

#include <fmt/core.h>

#include "drivers/settings/setting.hpp"

namespace subdevsim {

// Plain where YAML, in any reader, would take it as that same text.
std::string yaml_text(const std::string& text);

// The names of the flags, and after them the bits that have none, as a number.
template <class Table>
std::string flag_list(u32 flags, const Table& table) {
    std::vector<std::string> names;
    for (const auto& [name, value] : table) {
        if (flags & value) names.emplace_back(name);
        flags &= ~value;
    }
    if (flags) names.push_back(fmt::format("{:#x}", flags));
    return '[' + join(names, ", ") + ']';
}

// The reverse of flag_list().
template <class Table>
u32 read_flag_list(const Setting& list, const Table& table, std::string_view what) {
    u32 flags = 0;
    for (const Setting& item : list.items())
        flags |= parse_integer(item.text()) ? item.number() : item.choice(table, what).value;
    return flags;
}

}  // namespace subdevsim
