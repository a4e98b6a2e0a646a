#include "daemon/control/spec_reader.hpp"

#include <algorithm>

namespace subdevsim {
namespace {

bool starts_with_key(std::string_view text) {
    const size_t equals = text.find('=');
    const std::string_view key = trim(text.substr(0, equals));
    return equals != std::string_view::npos && !key.empty() &&
           std::ranges::all_of(key, [](char c) { return c >= 'a' && c <= 'z'; });
}

}  // namespace

std::vector<SpecReader::Pair> SpecReader::pairs(std::string_view path_key) const {
    std::vector<Pair> pairs;
    for (std::string_view rest = text_; !trim(rest).empty();) {
        const size_t equals = rest.find_first_of("=,");
        const std::string key(trim(rest.substr(0, equals)));
        if (equals == std::string_view::npos || rest[equals] != '=')
            fail("expected key=value, not {}", quote(key));
        rest.remove_prefix(equals + 1);
        if (std::ranges::count(pairs, key, &Pair::first)) fail("{} is given twice", quote(key));
        pairs.emplace_back(key, take_value(rest, key == path_key));
    }
    return pairs;
}

std::string SpecReader::take_value(std::string_view& rest, bool is_path) const {
    std::string value;
    bool quoted = rest.starts_with('"');
    const bool was_quoted = quoted;
    const auto ends_at = [&](size_t at) {
        return rest[at] == ',' && (!is_path || was_quoted || starts_with_key(rest.substr(at + 1)));
    };
    size_t at = quoted ? 1 : 0;
    for (; at < rest.size() && (quoted || !ends_at(at)); ++at) {
        if (quoted && rest[at] == '"') {
            quoted = false;
            continue;
        }
        if (quoted && rest[at] == '\\' && at + 1 < rest.size()) ++at;
        value += rest[at];
    }
    if (quoted) fail("a quote is not closed");
    rest.remove_prefix(std::min(at + 1, rest.size()));
    return was_quoted ? value : std::string(trim(value));
}

void SpecReader::check_known(std::string_view what, const std::optional<std::string>& name,
                             const std::vector<std::string>& names) const {
    if (name && !std::ranges::count(names, *name))
        fail("there is no {} {}{}", what, quote(*name), suggestion(*name, names));
}

}  // namespace subdevsim
