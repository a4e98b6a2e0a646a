#include "drivers/settings/control_words.hpp"

#include <cctype>

namespace subdevsim {

std::string control_key(std::string_view name) {
    std::string key;
    for (const char c : lowercase(name)) {
        if (std::isalnum(static_cast<u8>(c)))
            key += c;
        else if (!key.empty() && key.back() != '_')
            key += '_';
    }
    if (key.ends_with('_')) key.pop_back();
    return key;
}

}  // namespace subdevsim
