// Small text helpers for ABI fields and messages.
#pragma once

#include <algorithm>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uapi/types.hpp"

namespace subdevsim {

// Fills a fixed ABI field: cut to fit, and padded with zeros.
template <class Char, size_t N>
void copy_text(Char (&field)[N], std::string_view text) {
    std::memset(field, 0, N);
    text.copy(reinterpret_cast<char*>(field), N - 1);
}

template <class Char, size_t N>
std::string field_text(const Char (&field)[N]) {
    const auto* text = reinterpret_cast<const char*>(field);
    return {text, strnlen(text, N)};
}

// In double quotes, with quotes and control characters escaped as JSON and YAML do.
std::string quote(std::string_view text);
std::string lowercase(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
// Decimal, or hex after 0x.
std::optional<s64> parse_integer(std::string_view text);
std::string errno_name(int error);
// How much of the text, from its start, is well-formed UTF-8.
size_t valid_utf8_length(std::string_view text);

size_t edit_distance(std::string_view a, std::string_view b);
// `; did you mean "x"?` with the nearest of the names, or nothing if there are none.
std::string suggestion(std::string_view wrong, const std::vector<std::string>& names);

}  // namespace subdevsim
