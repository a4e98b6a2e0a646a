#include "daemon/clone/keys.hpp"

#include <cctype>

namespace subdevsim::clone {
namespace {

constexpr size_t fewest_anchored_lines = 6;

bool is_word(const std::string& text) {
    const auto is_plain = [](u8 c) { return std::isalnum(c) || std::strchr("_-./", c); };
    return !text.empty() && std::isalnum(static_cast<u8>(text.front())) &&
           std::ranges::all_of(text, is_plain);
}

bool has_maps(const Setting& setting) {
    return setting.kind() == Setting::Kind::list &&
           std::ranges::count(setting.items(), Setting::Kind::map, &Setting::kind) != 0;
}

}  // namespace

std::string flow_text(const Setting& setting) {
    if (setting.kind() == Setting::Kind::scalar)
        return is_word(setting.text()) ? setting.text() : quote(setting.text());
    const bool is_map = setting.kind() == Setting::Kind::map;
    std::string text;
    for (size_t i = 0; i < setting.children().size(); ++i) {
        if (i != 0) text += is_map && i % 2 == 1 ? ": " : ", ";
        text += flow_text(setting.children()[i]);
    }
    return is_map ? '{' + text + '}' : '[' + text + ']';
}

Keys::Entry& Keys::replace(std::string_view key) {
    const auto found = std::ranges::find(entries_, key, &Entry::key);
    return (found == entries_.end() ? entries_.emplace_back() : *found) = Entry{std::string(key)};
}

void Keys::set(std::string_view key, std::string yaml, std::string note) {
    Entry& entry = replace(key);
    entry.yaml = std::move(yaml);
    entry.note = std::move(note);
}

void Keys::set_lines(std::string_view key, std::vector<std::string> items, std::string note) {
    set(key, items.empty() ? "[]" : "", std::move(note));
    std::ranges::find(entries_, key, &Entry::key)->lines = std::move(items);
}

void Keys::set_maps(std::string_view key, std::vector<Keys> maps) {
    Entry& entry = replace(key);
    if (maps.empty()) entry.yaml = "[]";
    entry.maps = std::move(maps);
}

void Keys::lay_over(const Setting& map) {
    for (size_t i = 0; i < map.children().size(); i += 2) {
        const Setting& value = map.children()[i + 1];
        Entry& entry = replace(map.children()[i].text());
        entry.note = from_profile;
        entry.profiled = &value;
        if (has_maps(value))
            for (const Setting& item : value.items()) entry.lines.push_back(flow_text(item));
        else
            entry.yaml = flow_text(value);
    }
}

void Keys::erase(std::string_view key) {
    std::erase_if(entries_, [&](const Entry& entry) { return entry.key == key; });
}

const Setting* Keys::profiled(std::string_view key) const {
    const auto found = std::ranges::find(entries_, key, &Entry::key);
    return found == entries_.end() ? nullptr : found->profiled;
}

void Keys::write(std::string& out, const std::string& indent, Anchors& anchors,
                 bool is_item) const {
    const std::string inner = indent + (is_item ? "  " : "");
    for (const Entry& entry : entries_) {
        std::string value = entry.yaml;
        bool writes_lines = true;
        if (entry.lines.size() >= fewest_anchored_lines && entry.note == from_profile) {
            const auto [anchor, is_new] = anchors.try_emplace(
                join(entry.lines, "\n"), fmt::format("{}{}", entry.key, anchors.size() + 1));
            value = (is_new ? '&' : '*') + anchor->second;
            writes_lines = is_new;
        }
        out += fmt::format("{}{}:{}{}{}{}\n",
                           is_item && &entry == entries_.data() ? indent + "- " : inner, entry.key,
                           value.empty() ? "" : " ", value, entry.note.empty() ? "" : "  # ",
                           entry.note);
        if (writes_lines)
            for (const std::string& line : entry.lines)
                out += fmt::format("{}  - {}\n", inner, line);
        for (const Keys& map : entry.maps) {
            if (indent.empty() && &map != entry.maps.data()) out += '\n';
            map.write(out, inner + "  ", anchors, true);
        }
    }
}

}  // namespace subdevsim::clone
