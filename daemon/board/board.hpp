#pragma once

#include <memory>
#include <string>

#include "drivers/core/media/device.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// The description of a device, from which any number of fresh ones can be made.
class Board {
public:
    // Takes a built-in board's name, or the path of a board or a dump. A file may hold several.
    static std::vector<Board> load(const std::string& name_or_path);
    static std::vector<Board> parse(const std::string& text, const std::string& file_name);

    std::string description() const {
        const Setting* text = root_->find("description");
        return text ? text->text() : "";
    }
    // Throws BoardError if the description has a mistake. Only the first call reads the files that
    // the board names; what they held stays in its FileCache.
    std::shared_ptr<Device> instantiate(Host& host) const;

private:
    explicit Board(Setting root);

    std::shared_ptr<const Setting> root_;
};

// Throws if there is no such board.
std::string_view builtin_board_yaml(std::string_view name);

}  // namespace subdevsim
