#include <algorithm>

#include "daemon/board/board.hpp"
#include "daemon/board/models.hpp"
#include "daemon/board/text_file.hpp"
#include "daemon/clone/clone.hpp"
#include "daemon/loop/event_loop.hpp"
#include "drivers/catalog/builtin_boards.hpp"
#include "tools/commands.hpp"

namespace subdevsim {
namespace {

// The board's own model comes first.
std::string choice_of_models(const std::vector<Board>& devices) {
    for (const Board& device : devices) {
        if (device.model().empty()) continue;
        std::vector<std::string> names = model_names();
        std::ranges::stable_partition(names,
                                      [&](const auto& name) { return name == device.model(); });
        return " [:" + join(names, " :") + ']';
    }
    return "";
}

}  // namespace

int boards_command(const std::string& name) {
    if (!name.empty()) {
        fmt::print("{}", builtin_yaml(name));
        return 0;
    }
    size_t width = 0;
    for (const BuiltinBoard& board : builtin_boards()) width = std::max(width, board.name.size());
    for (const BuiltinBoard& board : builtin_boards()) {
        const std::vector<Board> devices = Board::load(std::string(board.name));
        fmt::print("{:<{}}  {}{}\n", board.name, width, devices.front().description(),
                   choice_of_models(devices));
    }
    return 0;
}

int check_command(const std::string& board) {
    EventLoop loop;
    std::string report;
    for (const Board& each : Board::load(board)) {
        const auto device = each.instantiate(loop);
        report += fmt::format("{} is valid: {} entities, {} links\n", quote(device->info().board),
                              device->entities().size(), device->links().size());
    }
    fmt::print("{}", report);
    return 0;
}

int import_command(const std::string& input, const std::string& output) {
    const std::string text = clone::to_board(dump::parse(read_text_file(input), input));
    EventLoop loop;
    for (const Board& board : Board::parse(text, input + " (as a board)")) board.instantiate(loop);
    write_output(output, text);
    return 0;
}

}  // namespace subdevsim
