#include "daemon/dump/media_numbers.hpp"

#include <charconv>

namespace subdevsim::dump {
namespace {

constexpr u32 highest_media_number = 255;

std::optional<u32> leading_number(std::string_view text) {
    u32 number = 0;
    const bool found =
        std::from_chars(text.data(), text.data() + text.size(), number).ec == std::errc{};
    return found && number <= highest_media_number ? std::optional(number) : std::nullopt;
}

std::optional<u32> number_after(std::string_view line, std::string_view prefix) {
    const size_t at = line.find(prefix);
    return at == line.npos ? std::nullopt : leading_number(line.substr(at + prefix.size()));
}

// The argument of an option may be set off by blanks or `=`, and be quoted.
std::optional<u32> argument_of(std::string_view command, std::string_view option) {
    const size_t at = command.find(option);
    const size_t start =
        at == command.npos ? at : command.find_first_not_of(" \t='\"", at + option.size());
    return start == command.npos ? std::nullopt : leading_number(command.substr(start));
}

}  // namespace

void MediaNumbers::read_prose(std::string_view line) {
    constexpr std::string_view program = "media-ctl";
    size_t start = line.find(program);
    const auto in_words = number_after(line.substr(0, start), "/dev/media");
    if (start == line.npos && !in_text_) in_text_ = in_words;
    // A line may hold several commands, each with a device of its own.
    while (start != line.npos) {
        const size_t next = line.find(program, start + program.size());
        const std::string_view command = line.substr(start, next - start);
        auto number = number_after(command, "/dev/media");
        for (const char* option : {" -d", " -pd", " --device"})
            if (!number) number = argument_of(command, option);
        if (!number) number = in_words;
        if (!in_command_) in_command_ = number;
        const bool prints =
            command.find(" -p") != command.npos || command.find(" --print-t") != command.npos;
        if (prints && number) printed_ = number;
        start = next;
    }
}

}  // namespace subdevsim::dump
