// A board's data as drivers see it: a tree of values that know where they were written.
#pragma once

#include <fmt/core.h>

#include <limits>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/base/text.hpp"

namespace subdevsim {

class FileCache;

struct Place {
    std::shared_ptr<const std::string> file;
    u32 line = 1;
    u32 column = 1;
};

class BoardError : public std::runtime_error {
public:
    BoardError(const Place& place, std::string_view cause)
        : std::runtime_error(
              fmt::format("{}:{}:{}: {}", *place.file, place.line, place.column, cause)) {}
};

template <class Value>
struct Named {
    std::string_view name;
    Value value;
};

class Setting {
public:
    enum class Kind : u8 { scalar, list, map };

    Setting(Kind kind, Place place, std::string text = {})
        : place_(std::move(place)), text_(std::move(text)), kind_(kind) {}

    // A map's children alternate: key, value.
    void add(Setting child) { children_.push_back(std::move(child)); }
    const std::vector<Setting>& children() const { return children_; }
    Kind kind() const { return kind_; }
    const Place& place() const { return place_; }

    // The path that this value names, which is relative to the board's file.
    std::string path() const;
    // A driver reads files only through this, as a board is instantiated again at any time.
    FileCache& files() const;
    // Gives this setting, and all below it, their board's cache.
    void set_files(const std::shared_ptr<FileCache>& files);

    template <class... Args>
    [[noreturn]] void fail(fmt::format_string<Args...> cause, Args&&... args) const {
        throw BoardError(place_, fmt::format(cause, std::forward<Args>(args)...));
    }

    const std::string& text() const;
    s64 integer(s64 min = std::numeric_limits<s64>::min(),
                s64 max = std::numeric_limits<s64>::max()) const;
    u32 number(u32 min = 0, u32 max = ~0U) const { return static_cast<u32>(integer(min, max)); }
    bool boolean() const;
    std::span<const Setting> items() const;
    std::span<Setting> items();

    // The entry of `table` with this name, in any case; `what` says what the table holds.
    template <class Table>
    const auto& choice(const Table& table, std::string_view what) const {
        const std::string wanted = lowercase(text());
        std::vector<std::string> names;
        for (const auto& entry : table) {
            if (entry.name == wanted) return entry;
            names.emplace_back(entry.name);
        }
        fail("unknown {} {}{}", what, quote(text()), suggestion(text(), names));
    }

    // A list of names, as the OR of their values.
    template <class Table>
    u32 flags(const Table& table, std::string_view what) const {
        u32 result = 0;
        for (const Setting& item : items()) result |= item.choice(table, what).value;
        return result;
    }

    // A map's value for the key, or null.
    const Setting* find(std::string_view key) const;

    // A reader takes each key that it understands, so those that are left at the end are mistakes.
    // A key may be taken again. `key` must be a literal.
    Setting& take(std::string_view key);
    Setting* take_optional(std::string_view key);
    std::string take_text(std::string_view key, std::string_view fallback);
    u32 take_number(std::string_view key, u32 fallback, u32 min = 0, u32 max = ~0U);
    bool take_boolean(std::string_view key, bool fallback);
    // A missing list is an empty one.
    std::span<Setting> take_items(std::string_view key);
    // Fails at the first key, here or further down, that nobody took.
    void reject_unknown_keys() const;

private:
    void expect(Kind kind) const;
    void expect_list() const;
    bool is_taken(const Setting& key) const;

    Place place_;
    std::string text_;
    std::vector<Setting> children_;
    std::vector<std::string_view> taken_keys_;
    std::shared_ptr<FileCache> files_;
    Kind kind_;
};

}  // namespace subdevsim
