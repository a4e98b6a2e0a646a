#include "drivers/settings/setting.hpp"

#include <filesystem>

namespace subdevsim {

std::string Setting::path() const {
    return std::filesystem::path(*place_.file).parent_path() / text();
}

FileCache& Setting::files() const {
    if (!files_) fail("only a board can name a file");
    return *files_;
}

void Setting::set_files(const std::shared_ptr<FileCache>& files) {
    files_ = files;
    for (Setting& child : children_) child.set_files(files);
}

void Setting::expect(Kind kind) const {
    if (kind == kind_) return;
    constexpr const char* kinds[] = {"a single value", "a list", "keys with values"};
    fail("expected {}, not {}", kinds[static_cast<int>(kind)],
         kind_ == Kind::scalar ? quote(text_) : kinds[static_cast<int>(kind_)]);
}

const std::string& Setting::text() const {
    expect(Kind::scalar);
    return text_;
}

s64 Setting::integer(s64 min, s64 max) const {
    const auto value = parse_integer(text());
    if (!value) fail("expected a whole number, not {}", quote(text_));
    if (*value < min || *value > max) fail("{} is outside the range {} to {}", *value, min, max);
    return *value;
}

bool Setting::boolean() const {
    static constexpr Named<bool> words[] = {{"true", true}, {"false", false}, {"yes", true},
                                            {"no", false},  {"on", true},     {"off", false}};
    return choice(words, "truth value").value;
}

void Setting::expect_list() const {
    const bool left_blank =
        kind_ == Kind::scalar && (text_.empty() || text_ == "null" || text_ == "~");
    if (!left_blank) expect(Kind::list);
}

std::span<const Setting> Setting::items() const {
    expect_list();
    return children_;
}

std::span<Setting> Setting::items() {
    expect_list();
    return children_;
}

bool Setting::is_taken(const Setting& key) const {
    return std::ranges::find(taken_keys_, key.text_) != taken_keys_.end();
}

const Setting* Setting::find(std::string_view key) const {
    expect(Kind::map);
    const Setting* found = nullptr;
    for (size_t i = 0; i + 1 < children_.size(); i += 2) {
        if (children_[i].text() != key) continue;
        if (found) children_[i].fail("key {} is given twice", quote(key));
        found = &children_[i + 1];
    }
    return found;
}

Setting* Setting::take_optional(std::string_view key) {
    if (std::ranges::find(taken_keys_, key) == taken_keys_.end()) taken_keys_.push_back(key);
    return const_cast<Setting*>(find(key));
}

Setting& Setting::take(std::string_view key) {
    if (Setting* found = take_optional(key)) return *found;
    // A misspelt key is the likelier mistake, and the better place to point at.
    const size_t typo_distance = key.size() > 4 ? 2 : 1;
    for (size_t i = 0; i < children_.size(); i += 2) {
        const Setting& other = children_[i];
        const bool swapped = std::ranges::is_permutation(other.text_, key);
        if (!is_taken(other) && (swapped || edit_distance(other.text_, key) <= typo_distance))
            other.fail("unknown key {}; did you mean {}?", quote(other.text_), quote(key));
    }
    fail("key {} is missing", quote(key));
}

std::string Setting::take_text(std::string_view key, std::string_view fallback) {
    const Setting* found = take_optional(key);
    return found ? found->text() : std::string(fallback);
}

u32 Setting::take_number(std::string_view key, u32 fallback, u32 min, u32 max) {
    const Setting* found = take_optional(key);
    return found ? found->number(min, max) : fallback;
}

bool Setting::take_boolean(std::string_view key, bool fallback) {
    const Setting* found = take_optional(key);
    return found ? found->boolean() : fallback;
}

std::span<Setting> Setting::take_items(std::string_view key) {
    Setting* found = take_optional(key);
    return found ? found->items() : std::span<Setting>();
}

void Setting::reject_unknown_keys() const {
    for (size_t i = 0; i < children_.size(); ++i) {
        const Setting& child = children_[i];
        if (kind_ == Kind::map && i % 2 == 0 && !is_taken(child))
            child.fail("unknown key {}{}", quote(child.text()),
                       suggestion(child.text_, {taken_keys_.begin(), taken_keys_.end()}));
        child.reject_unknown_keys();
    }
}

}  // namespace subdevsim
