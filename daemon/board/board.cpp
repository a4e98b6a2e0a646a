#include "daemon/board/board.hpp"

#include <filesystem>

#include "daemon/board/builder.hpp"
#include "daemon/board/text_file.hpp"
#include "daemon/board/yaml.hpp"
#include "daemon/dump/dump.hpp"
#include "drivers/catalog/builtin_boards.hpp"
#include "drivers/contexts/contexts.hpp"
#include "drivers/scene/scene.hpp"
#include "drivers/settings/file_cache.hpp"

namespace subdevsim {

std::string_view builtin_board_yaml(std::string_view name) {
    std::vector<std::string> names;
    for (const BuiltinBoard& board : builtin_boards()) {
        if (board.name == name) return board.yaml;
        names.emplace_back(board.name);
    }
    throw std::runtime_error(
        fmt::format("there is no board {}{}", quote(name), suggestion(name, names)));
}

Board::Board(Setting root) {
    root.set_files(std::make_shared<FileCache>());
    root_ = std::make_shared<const Setting>(std::move(root));
}

std::vector<Board> Board::load(const std::string& name_or_path) {
    const auto boards = builtin_boards();
    const bool builtin =
        std::ranges::find(boards, name_or_path, &BuiltinBoard::name) != boards.end();
    std::error_code ignored;
    const bool is_path = name_or_path == "-" ||
                         name_or_path.find_first_of("/.") != std::string::npos ||
                         std::filesystem::exists(name_or_path, ignored);
    if (builtin || !is_path)
        return parse(std::string(builtin_board_yaml(name_or_path)), name_or_path);
    return parse(read_text_file(name_or_path), name_or_path);
}

std::vector<Board> Board::parse(const std::string& text, const std::string& file_name) {
    auto documents =
        dump::looks_like_dump(text)
            ? parse_yaml(dump::to_board(dump::parse(text, file_name)), file_name + " (as a board)")
            : parse_yaml(text, file_name);
    std::vector<Board> boards;
    boards.reserve(documents.size());
    for (Setting& document : documents) boards.push_back(Board(std::move(document)));
    return boards;
}

std::shared_ptr<Device> Board::instantiate(Host& host) const {
    auto device = build_device(*root_, host);
    Contexts::of(*device).set_factory([root = root_, &host, parent = device.get()] {
        auto context = build_device(*root, host);
        copy_scenes(*parent, *context);
        return context;
    });
    return device;
}

}  // namespace subdevsim
