// The YAML that a snapshot writes.
#pragma once

#include <string>
#include <vector>

#include "drivers/base/geometry.hpp"
#include "drivers/base/text.hpp"

namespace subdevsim::snapshot {

using Texts = std::vector<std::string>;

// A map whose values are YAML already, in the order in which they were added.
class Keys {
public:
    Keys& add(std::string key, std::string value);
    // One item under another. An empty list adds nothing.
    Keys& add_items(std::string key, const Texts& items);
    Keys& add_map(std::string key, const Keys& map);
    Keys& add_all(const Keys& more);

    bool operator==(const Keys&) const = default;
    bool empty() const { return entries_.empty(); }
    std::string block() const;
    // On one line if that is short, and otherwise as a block.
    std::string item() const;

private:
    std::vector<std::pair<std::string, std::string>> entries_;
};

// "[a, b]", over several lines if it is long.
std::string list_of(const Texts& items);

template <class Values, class Spell>
std::string list_of(const Values& values, Spell spell) {
    Texts items;
    items.reserve(values.size());
    for (const auto& value : values) items.push_back(spell(value));
    return list_of(items);
}

// A whole family is written as its name, where the order does not matter.
std::string code_set(std::vector<u32> codes);
std::string code_list(const std::vector<u32>& codes);
std::string field_list(const std::vector<u32>& fields);
std::string interval_list(const std::vector<Fraction>& intervals);

// Escapes the characters that YAML, or the reader of boards, would not leave as they are. They
// can only be in double quotes and in comments.
std::string with_escapes(std::string_view document);

// Why this text is no board; empty if it loads.
std::string load_error(const std::string& board);
// The same for a board that has only this entity.
std::string load_error(const Keys& entity);

}  // namespace subdevsim::snapshot
