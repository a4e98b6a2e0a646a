#include "tools/snapshot/keys.hpp"

#include "daemon/board/board.hpp"
#include "daemon/loop/event_loop.hpp"
#include "drivers/pixels/format.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim::snapshot {
namespace {

constexpr size_t longest_item = 88;

std::string indented(std::string_view text) {
    std::string result;
    for (const char c : text) result += c == '\n' ? "\n  " : std::string(1, c);
    return result;
}

}  // namespace

Keys& Keys::add(std::string key, std::string value) {
    entries_.emplace_back(std::move(key), std::move(value));
    return *this;
}

Keys& Keys::add_items(std::string key, const Texts& items) {
    std::string value;
    for (const std::string& item : items) value += "\n- " + indented(item);
    return items.empty() ? *this : add(std::move(key), std::move(value));
}

Keys& Keys::add_map(std::string key, const Keys& map) {
    return map.empty() ? *this : add(std::move(key), '\n' + map.block());
}

Keys& Keys::add_all(const Keys& more) {
    entries_.insert(entries_.end(), more.entries_.begin(), more.entries_.end());
    return *this;
}

std::string Keys::block() const {
    Texts lines;
    lines.reserve(entries_.size());
    for (const auto& [key, value] : entries_)
        lines.push_back(key + (value.starts_with('\n') ? ":" : ": ") + indented(value));
    return join(lines, "\n");
}

std::string Keys::item() const {
    Texts pairs;
    for (const auto& [key, value] : entries_) {
        // Formats and rectangles have characters that a flow map would take for its own.
        const bool is_safe = value.starts_with('"') || value.starts_with('[') ||
                             value.find_first_of(",:#") == std::string::npos;
        if (!is_safe || value.find('\n') != std::string::npos) return block();
        pairs.push_back(fmt::format("{}: {}", key, value));
    }
    const std::string line = '{' + join(pairs, ", ") + '}';
    return line.size() <= longest_item ? line : block();
}

std::string list_of(const Texts& items) {
    std::string text = "[";
    size_t line_start = 0;
    for (const std::string& item : items) {
        const bool is_first = &item == items.data();
        const bool wraps = !is_first && text.size() - line_start + item.size() > longest_item - 12;
        if (wraps) line_start = text.size();
        text += (is_first ? "" : wraps ? ",\n" : ", ") + item;
    }
    return text + ']';
}

std::string code_set(std::vector<u32> codes) {
    using enum uapi::BusFamily;
    static constexpr Named<uapi::BusFamily> families[] = {
        {"rgb", rgb}, {"yuv", yuv}, {"bayer", bayer}, {"metadata", metadata}};
    Texts words;
    for (const Named<uapi::BusFamily>& family : families) {
        std::vector<u32> members;
        for (const uapi::BusFormat& format : uapi::all_bus_formats())
            if (format.family == family.value) members.push_back(format.code);
        if (!std::ranges::all_of(members,
                                 [&](u32 code) { return std::ranges::count(codes, code); }))
            continue;
        words.emplace_back(family.name);
        for (const u32 code : members) std::erase(codes, code);
    }
    words.reserve(words.size() + codes.size());
    for (const u32 code : codes) words.push_back(uapi::bus_code_name(code));
    return list_of(words);
}

std::string code_list(const std::vector<u32>& codes) {
    return list_of(codes, uapi::bus_code_name);
}

std::string field_list(const std::vector<u32>& fields) {
    return list_of(fields, [](u32 field) { return field_words.name(field); });
}

std::string interval_list(const std::vector<Fraction>& intervals) {
    return list_of(intervals, [](Fraction interval) { return to_string(interval); });
}

std::string with_escapes(std::string_view document) {
    static constexpr Named<u32> wide[] = {{"\u2028", 0x2028},
                                          {"\u2029", 0x2029},
                                          {"\ufeff", 0xfeff},
                                          {"\xef\xbf\xbe", 0xfffe},
                                          {"\xef\xbf\xbf", 0xffff}};
    std::string result;
    while (!document.empty()) {
        const auto* found = std::ranges::find(wide, document.substr(0, 3), &Named<u32>::name);
        size_t length = 1;
        if (found != std::end(wide)) {
            result += fmt::format("\\u{:04x}", found->value);
            length = 3;
        } else if (document.starts_with('\xc2') && document.size() > 1 &&
                   static_cast<u8>(document[1]) <= 0xa0) {
            result += fmt::format("\\u{:04x}", static_cast<u8>(document[1]));
            length = 2;
        } else {
            result += document.front();
        }
        document.remove_prefix(length);
    }
    return result;
}

std::string load_error(const std::string& board) try {
    EventLoop loop;
    for (const Board& device : Board::parse(board, "snapshot")) device.instantiate(loop);
    return {};
} catch (const BoardError& error) {
    // Its place is in a text that nobody sees.
    const std::string message = error.what();
    return message.substr(message.find(": ") + 2);
}

std::string load_error(const Keys& entity) {
    return load_error(
        with_escapes(Keys().add("version", "1").add_items("entities", {entity.block()}).block()));
}

}  // namespace subdevsim::snapshot
