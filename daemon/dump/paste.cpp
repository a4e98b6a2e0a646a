#include "daemon/dump/paste.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "drivers/base/text.hpp"

namespace subdevsim::dump {
namespace {

constexpr std::pair<std::string_view, std::string_view> manglings[] = {
    {"&gt;", ">"},    {"&lt;", "<"},    {"&quot;", "\""}, {"&#34;", "\""}, {"&nbsp;", " "},
    {"&amp;", "&"},   {"\u201c", "\""}, {"\u201d", "\""}, {"\u00a0", " "}, {"\u202f", " "},
    {"\u2192", "->"}, {"\u2190", "<-"}, {"\u2013", "-"},  {"\u2022", "-"}, {"\u00d7", "x"},
    {"\u200b", ""},   {"\ufeff", ""},   {"\\[", "["},     {"\\]", "]"},    {"\\_", "_"}};

// The length of the terminal's colour code at the start of the text, or 0.
size_t colour_code_length(std::string_view text) {
    if (!text.starts_with("\x1b[")) return 0;
    const size_t end = text.substr(0, 32).find_first_not_of("0123456789;?", 2);
    return end == std::string_view::npos ? 0 : end + 1;
}

std::string unmangled(std::string_view text) {
    std::string out;
    out.reserve(text.size());
    while (!text.empty()) {
        if (const size_t length = colour_code_length(text)) {
            text.remove_prefix(length);
            continue;
        }
        const char first = text.front();
        const auto* found =
            first != '&' && first != '\\' && static_cast<u8>(first) < 0x80
                ? std::end(manglings)
                : std::ranges::find_if(
                      manglings, [&](const auto& entry) { return text.starts_with(entry.first); });
        const bool mangled = found != std::end(manglings);
        out += mangled ? found->second : text.substr(0, 1);
        text.remove_prefix(mangled ? found->first.size() : 1);
    }
    return out;
}

// Takes the first line off the text, and returns it without its newline.
std::string_view pop_line(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

// A paste lacks the mail's header, but the encoding shows at the ends of its lines.
bool is_quoted_printable(std::string_view text) {
    while (!text.empty()) {
        const std::string_view line = pop_line(text);
        const bool is_full = line.size() >= 73 && line.size() <= 77;
        if (line.ends_with("=20") || (is_full && line.ends_with('=') && !line.ends_with("==")))
            return true;
    }
    return false;
}

std::string from_quoted_printable(std::string_view text) {
    std::string out;
    size_t owed_newlines = 0;
    while (!text.empty()) {
        std::string_view line = pop_line(text);
        const bool continues = line.ends_with('=');
        line.remove_suffix(continues ? 1 : 0);
        for (size_t at = 0; at < line.size(); ++at) {
            u8 byte = 0;
            const char* digits = line.data() + at + 1;
            const bool escaped = line[at] == '=' && at + 2 < line.size() &&
                                 std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
            out += escaped ? static_cast<char>(byte) : line[at];
            at += escaped ? 2 : 0;
        }
        ++owed_newlines;
        if (!continues) out.append(std::exchange(owed_newlines, 0), '\n');
    }
    return out;
}

// Blanks in place of the marks keep the columns right. A patch is read as the text that it makes.
void blank_margins(std::string& text) {
    std::optional<std::string> hunk_margin;
    for (std::string_view rest = text; !rest.empty();) {
        const std::string_view line = pop_line(rest);
        size_t margin = std::min(line.find_first_not_of(" \t>|`+"), line.size());
        if (line.substr(margin).starts_with("@@ -")) {
            hunk_margin = line.substr(0, margin);
        } else if (hunk_margin && line.size() > hunk_margin->size() &&
                   line.starts_with(*hunk_margin)) {
            const char mark = line[hunk_margin->size()];
            if (mark == '-')
                margin = line.size();
            else if (mark != '+' && mark != ' ')
                hunk_margin.reset();
        }
        std::fill_n(text.begin() + (line.data() - text.data()), margin, ' ');
    }
}

}  // namespace

std::string cleaned_paste(std::string_view text) {
    std::string result =
        is_quoted_printable(text) ? unmangled(from_quoted_printable(text)) : unmangled(text);
    blank_margins(result);
    return result;
}

}  // namespace subdevsim::dump
