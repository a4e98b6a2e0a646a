#include "daemon/dump/media_numbers.hpp"

#include <charconv>

namespace subdevsim::dump {
namespace {

constexpr u32 highest_media_number = 255;

std::optional<u32> number_after(std::string_view line, std::string_view prefix) {
    const size_t at = line.find(prefix);
    if (at == std::string_view::npos) return std::nullopt;
    const std::string_view rest = line.substr(at + prefix.size());
    u32 number = 0;
    const bool found =
        std::from_chars(rest.data(), rest.data() + rest.size(), number).ec == std::errc{};
    return found && number <= highest_media_number ? std::optional(number) : std::nullopt;
}

}  // namespace

void MediaNumbers::read_prose(std::string_view line) {
    const size_t command = line.find("media-ctl");
    auto number = number_after(line, "/dev/media");
    if (command == std::string_view::npos) {
        if (!in_text_) in_text_ = number;
        return;
    }
    line.remove_prefix(command);
    for (const char* option : {" -d ", " -d", " -pd ", " --device ", " --device="})
        if (!number) number = number_after(line, option);
    if (!in_command_) in_command_ = number;
    const bool prints = line.find(" -p") != line.npos || line.find(" --print-t") != line.npos;
    if (prints && number) printed_ = number;
}

}  // namespace subdevsim::dump
