// Boards and dumps: a text is refused with a BoardError, or gives a device that can be used.
#include "daemon/board/yaml.hpp"
#include "daemon/clone/clone.hpp"
#include "tests/fuzz/ioctls.hpp"
#include "tests/fuzz/targets.hpp"

namespace subdevsim::fuzz {
namespace {

// A picture's path could lead to any file of this machine.
bool names_a_picture(const Setting& setting) {
    if (setting.kind() == Setting::Kind::scalar) return setting.text() == "image";
    return std::ranges::any_of(setting.children(), names_a_picture);
}

void use_boards(const std::string& yaml) {
    if (dump::looks_like_dump(yaml)) return;
    if (yaml.find("image") != std::string::npos || yaml.find('\\') != std::string::npos)
        if (std::ranges::any_of(parse_yaml(yaml, "fuzz"), names_a_picture)) return;
    const std::string script = streaming_script() + noise(static_cast<u32>(yaml.size()), 150);
    Input input(as_input(script));
    if (const auto boards = Board::parse(yaml, "fuzz"); !boards.empty()) play_ioctls(boards, input);
}

}  // namespace

void fuzz_board(std::span<const u8> bytes) {
    try {
        use_boards({bytes.begin(), bytes.end()});
    } catch (const BoardError& error) {
        const std::string_view message = error.what();
        require(message.starts_with("fuzz:") || message.starts_with("model "),
                "a message has its place");
    }
}

void fuzz_dump(std::span<const u8> bytes) {
    try {
        use_boards(clone::to_board(dump::parse({bytes.begin(), bytes.end()}, "fuzz")));
    } catch (const BoardError& error) {
        require(std::string_view(error.what()).starts_with("fuzz:"), "a message has its place");
    }
}

}  // namespace subdevsim::fuzz
