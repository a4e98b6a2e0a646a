#include "daemon/board/text_file.hpp"

#include <fcntl.h>

#include <array>
#include <optional>

#include "drivers/base/unique_fd.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {
namespace {

constexpr size_t max_file_size = 8 << 20;

struct WideEncoding {
    size_t unit;
    bool big_endian;
};

// Without a mark, the zero bytes of the first character tell: a board or dump starts with ASCII.
std::optional<WideEncoding> detect_wide_encoding(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.size() < 4) return std::nullopt;
    if (bytes.starts_with("\0\0"sv)) return WideEncoding{4, true};
    if (bytes.substr(2, 2) == "\0\0"sv) return WideEncoding{4, false};
    if (bytes.starts_with("\xfe\xff") || bytes[0] == 0) return WideEncoding{2, true};
    if (bytes.starts_with("\xff\xfe") || bytes[1] == 0) return WideEncoding{2, false};
    return std::nullopt;
}

void append_utf8(std::string& text, u32 letter) {
    const int extra = letter < 0x80 ? 0 : letter < 0x800 ? 1 : letter < 0x10000 ? 2 : 3;
    text += static_cast<char>(extra ? 0xff80 >> extra | letter >> 6 * extra : letter);
    for (int shift = 6 * (extra - 1); shift >= 0; shift -= 6)
        text += static_cast<char>(0x80 | (letter >> shift & 0x3f));
}

// iconv would need its modules, which slim containers leave out.
std::string to_utf8(std::string_view bytes, WideEncoding encoding) {
    constexpr u32 replacement = 0xfffd;
    const auto unit_at = [&](size_t at) {
        u32 value = 0;
        for (size_t i = 0; i < encoding.unit && at + encoding.unit <= bytes.size(); ++i)
            value = value << 8 |
                    static_cast<u8>(bytes[at + (encoding.big_endian ? i : encoding.unit - 1 - i)]);
        return value;
    };
    std::string text;
    for (size_t at = 0; at + encoding.unit <= bytes.size(); at += encoding.unit) {
        u32 letter = unit_at(at);
        if (letter >> 10 == 0x36 && unit_at(at + encoding.unit) >> 10 == 0x37)  // a surrogate pair
            letter = 0x10000 + ((letter & 0x3ff) << 10 | (unit_at(at += encoding.unit) & 0x3ff));
        append_utf8(text, letter > 0x10ffff || letter >> 11 == 0x1b ? replacement : letter);
    }
    return text;
}

std::string normalized(std::string text) {
    if (const auto wide = detect_wide_encoding(text)) text = to_utf8(text, *wide);
    constexpr std::string_view mark = "\ufeff";
    std::string_view rest = text;
    while (rest.starts_with(mark)) rest.remove_prefix(mark.size());
    std::string result;
    result.reserve(rest.size());
    for (size_t i = 0; i < rest.size(); ++i) {
        if (rest[i] != '\r')
            result += rest[i];
        else if (!rest.substr(i + 1).starts_with('\n') && !rest.substr(i + 1).starts_with("\r\n"))
            result += '\n';
    }
    return result;
}

}  // namespace

std::string read_text_file(const std::string& path) {
    const std::string action = "cannot read " + quote(path);
    const UniqueFd fd(checked(
        path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC), action));
    std::string bytes;
    std::array<char, 65536> chunk;
    while (const ssize_t count = checked(read(fd.get(), chunk.data(), chunk.size()), action)) {
        bytes.append(chunk.data(), static_cast<size_t>(count));
        if (bytes.size() > max_file_size)
            throw BoardError({std::make_shared<std::string>(path)},
                             fmt::format("the file is larger than {} MiB", max_file_size >> 20));
    }
    return normalized(std::move(bytes));
}

}  // namespace subdevsim
