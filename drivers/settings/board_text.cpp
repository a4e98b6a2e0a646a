#include "drivers/settings/board_text.hpp"

#include <cctype>

namespace subdevsim {

std::string yaml_text(const std::string& text) {
    const bool plain = !text.empty() && std::isalpha(static_cast<u8>(text.front())) &&
                       text.back() != ' ' && text.size() > 5 &&
                       std::ranges::all_of(text, [](char c) {
                           return std::isalnum(static_cast<u8>(c)) || std::strchr(" _-./", c);
                       });
    return plain ? text : quote(text);
}

}  // namespace subdevsim
