#include "drivers/base/text.hpp"

#include <fmt/core.h>

#include <bit>
#include <cctype>
#include <charconv>
#include <numeric>

namespace subdevsim {

std::string quote(std::string_view text) {
    constexpr size_t longest = 4096;  // a whole file can be one value
    std::string result = "\"";
    for (const char c : text.substr(0, longest)) {
        const auto byte = static_cast<u8>(c);
        if (c == '"' || c == '\\')
            result += {'\\', c};
        else if (byte < 0x20 || byte == 0x7f)
            result += fmt::format("\\u{:04x}", byte);
        else
            result += c;
    }
    // YAML takes the first three for line breaks, and forbids the others.
    for (const auto& [letter, escape] : {std::pair{"\u0085", "\\u0085"},
                                         {"\u2028", "\\u2028"},
                                         {"\u2029", "\\u2029"},
                                         {"\ufffe", "\\ufffe"},
                                         {"\uffff", "\\uffff"}})
        for (size_t at = 0; (at = result.find(letter, at)) != result.npos;)
            result.replace(at, std::strlen(letter), escape);
    return result + (text.size() > longest ? "\"..." : "\"");
}

std::string lowercase(std::string_view text) {
    std::string result;
    for (const char c : text) result += static_cast<char>(std::tolower(static_cast<u8>(c)));
    return result;
}

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
        parts.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.push_back(text);
    return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
    std::string result;
    for (const std::string& part : parts) {
        if (&part != parts.data()) result += separator;
        result += part;
    }
    return result;
}

std::optional<s64> parse_integer(std::string_view text) {
    text = trim(text);
    const bool hex = text.starts_with("0x") || text.starts_with("0X");
    if (hex) text.remove_prefix(2);
    if (text.empty() || (hex && text.front() == '-')) return std::nullopt;
    s64 value = 0;
    const char* start = text.data();
    const char* end = start + text.size();
    const auto [stop, error] = std::from_chars(start, end, value, hex ? 16 : 10);
    if (error != std::errc() || stop != end) return std::nullopt;
    return value;
}

std::string errno_name(int error) {
    const char* name = strerrorname_np(error);
    return name ? name : std::to_string(error);
}

size_t valid_utf8_length(std::string_view text) {
    size_t at = 0;
    while (at < text.size()) {
        const auto lead = static_cast<u8>(text[at]);
        const auto length = lead < 0x80 ? 1 : static_cast<size_t>(std::countl_one(lead));
        if ((lead >= 0x80 && lead < 0xc2) || lead > 0xf4 || length > text.size() - at) break;
        if (!std::ranges::all_of(text.substr(at + 1, length - 1),
                                 [](char c) { return (c & 0xc0) == 0x80; }))
            break;
        at += length;
    }
    return at;
}

size_t edit_distance(std::string_view a, std::string_view b) {
    constexpr size_t longest = 64;  // keeps a search among absurd names quick
    const std::string left = lowercase(a.substr(0, longest));
    const std::string right = lowercase(b.substr(0, longest));
    std::vector<size_t> row(right.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : left) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j < row.size(); ++j) {
            const size_t replaced = diagonal + (c == right[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

std::string suggestion(std::string_view wrong, const std::vector<std::string>& names) {
    if (names.empty()) return {};
    const auto distance = [&](const std::string& name) { return edit_distance(wrong, name); };
    return fmt::format("; did you mean {}?", quote(*std::ranges::min_element(names, {}, distance)));
}

}  // namespace subdevsim
