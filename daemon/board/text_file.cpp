#include "daemon/board/text_file.hpp"

#include <fcntl.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <optional>

#include "drivers/base/unique_fd.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {
namespace {

constexpr size_t max_file_size = 8 << 20;

struct WideEncoding {
    const char* name;
    size_t unit_size;
};

// Without a mark, the zero bytes of the first character tell: a board or dump starts with ASCII.
std::optional<WideEncoding> detect_wide_encoding(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.size() < 4) return std::nullopt;
    if (bytes.starts_with("\0\0"sv)) return WideEncoding{"UTF-32BE", 4};
    if (bytes.substr(2, 2) == "\0\0"sv) return WideEncoding{"UTF-32LE", 4};
    if (bytes.starts_with("\xfe\xff") || bytes[0] == 0) return WideEncoding{"UTF-16BE", 2};
    if (bytes.starts_with("\xff\xfe") || bytes[1] == 0) return WideEncoding{"UTF-16LE", 2};
    return std::nullopt;
}

// A unit that is no character becomes U+FFFD, and part of a unit at the end is dropped.
std::string to_utf8(std::string bytes, WideEncoding encoding, const std::string& path) {
    iconv_t converter = iconv_open("UTF-8", encoding.name);
    if (reinterpret_cast<intptr_t>(converter) == -1)
        throw BoardError({std::make_shared<std::string>(path)},
                         fmt::format("the file is {}, for which this system's iconv has no "
                                     "converter; save the file as UTF-8",
                                     encoding.name));
    const std::unique_ptr<void, int (*)(iconv_t)> owner(converter, iconv_close);

    std::string text;
    std::array<char, 4096> chunk;
    char* input = bytes.data();
    size_t input_left = bytes.size() - bytes.size() % encoding.unit_size;
    while (input_left > 0) {
        char* output = chunk.data();
        size_t room = chunk.size();
        const size_t result = iconv(converter, &input, &input_left, &output, &room);
        const bool at_bad_unit = result == static_cast<size_t>(-1) && errno != E2BIG;
        text.append(chunk.data(), output);
        if (!at_bad_unit) continue;
        text += "\ufffd";
        input += encoding.unit_size;
        input_left -= encoding.unit_size;
    }
    return text;
}

std::string normalized(std::string_view text) {
    constexpr std::string_view mark = "\ufeff";
    while (text.starts_with(mark)) text.remove_prefix(mark.size());
    std::string result;
    result.reserve(text.size());
    for (size_t i = 0; i < text.size(); ++i) {
        if (text[i] != '\r')
            result += text[i];
        else if (!text.substr(i + 1).starts_with('\n') && !text.substr(i + 1).starts_with("\r\n"))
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
    const auto wide = detect_wide_encoding(bytes);
    return normalized(wide ? to_utf8(std::move(bytes), *wide, path) : std::move(bytes));
}

}  // namespace subdevsim
