#include "daemon/board/board.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "daemon/board/builder.hpp"
#include "daemon/board/models.hpp"
#include "daemon/board/text_file.hpp"
#include "daemon/board/yaml.hpp"
#include "daemon/clone/clone.hpp"
#include "drivers/catalog/builtin_boards.hpp"
#include "drivers/contexts/contexts.hpp"
#include "drivers/scene/scene.hpp"
#include "drivers/settings/file_cache.hpp"

namespace subdevsim {
namespace {

bool is_builtin(std::string_view name) {
    return std::ranges::find(builtin_boards(), name, &BuiltinBoard::name) != builtin_boards().end();
}

std::string builtin_board_yaml(std::string_view name) {
    std::vector<std::string> names;
    for (const BuiltinBoard& board : builtin_boards()) {
        if (board.name == name) return std::string(board.yaml);
        names.emplace_back(board.name);
    }
    throw std::runtime_error(
        fmt::format("there is no board {}{}", quote(name), suggestion(name, names)));
}

bool file_exists(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::exists(path, ignored);
}

struct BoardAndModel {
    std::string board;
    std::string model;
};

BoardAndModel split_off_model(const std::string& text) {
    const size_t colon = text.rfind(':');
    if (colon == std::string::npos || text.find_first_of("/.", colon) != std::string::npos)
        return {text, ""};
    BoardAndModel parts{text.substr(0, colon), text.substr(colon + 1)};
    model_yaml(parts.model);  // throws if there is none such
    return parts;
}

size_t offset_of(std::string_view text, const Place& place) {
    size_t offset = 0;
    for (u32 line = 1; line < place.line; ++line) offset = text.find('\n', offset) + 1;
    return offset + place.column - 1;
}

}  // namespace

std::string builtin_yaml(const std::string& name) {
    const auto [board, model] = split_off_model(name);
    if (board.empty()) return std::string(model_yaml(model));
    std::string yaml = builtin_board_yaml(board);
    if (model.empty()) return yaml;
    Board::parse(yaml, board, model);  // throws if the board names no model
    // From the end, so that the offsets of those before stay right.
    std::map<size_t, size_t, std::greater<>> lengths;
    for (const Setting& document : parse_yaml(yaml, board))
        for (const Setting* name : named_models(document))
            lengths[offset_of(yaml, name->place())] = name->text().size();
    for (const auto& [offset, length] : lengths) yaml.replace(offset, length, model);
    return yaml;
}

Board::Board(const Setting& root, const std::string& replacement_model) {
    Setting expanded = with_models_expanded(root, replacement_model);
    expanded.set_files(std::make_shared<FileCache>());
    root_ = std::make_shared<const Setting>(std::move(expanded));
    if (const auto names = named_models(root); !names.empty())
        model_ = replacement_model.empty() ? names.front()->text() : replacement_model;
}

std::vector<Board> Board::load(const std::string& name_or_path) {
    const auto [name, model] =
        file_exists(name_or_path) ? BoardAndModel{name_or_path, ""} : split_off_model(name_or_path);
    const bool is_path =
        name == "-" || name.find_first_of("/.") != std::string::npos || file_exists(name);
    return parse(is_path && !is_builtin(name) ? read_text_file(name) : builtin_board_yaml(name),
                 name, model);
}

std::vector<Board> Board::parse(const std::string& text, const std::string& file_name,
                                const std::string& model) {
    const auto documents =
        dump::looks_like_dump(text)
            ? parse_yaml(clone::to_board(dump::parse(text, file_name)), file_name + " (as a board)")
            : parse_yaml(text, file_name);
    std::vector<Board> boards;
    boards.reserve(documents.size());
    for (const Setting& document : documents) boards.push_back(Board(document, model));
    if (!model.empty() && std::ranges::find(boards, model, &Board::model) == boards.end())
        throw std::runtime_error(fmt::format(
            "board {} has no entity with a `model` key, so there is no sensor to replace with {}",
            quote(file_name), model));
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
