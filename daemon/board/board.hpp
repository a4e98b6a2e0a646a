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
    // Either may end in ":MODEL", which replaces the board's sensor model.
    static std::vector<Board> load(const std::string& name_or_path);
    static std::vector<Board> parse(const std::string& text, const std::string& file_name,
                                    const std::string& model = {});

    std::string description() const {
        const Setting* text = root_->find("description");
        return text ? text->text() : "";
    }
    // Empty if the board names no sensor model.
    const std::string& model() const { return model_; }
    // Throws BoardError if the description has a mistake. Only the first call reads the files that
    // the board names; what they held stays in its FileCache.
    std::shared_ptr<Device> instantiate(Host& host) const;

private:
    Board(const Setting& root, const std::string& replacement_model);

    std::shared_ptr<const Setting> root_;
    std::string model_;
};

// Takes "BOARD", "BOARD:MODEL", or ":MODEL" for the model's own text. Throws if there is none such.
std::string builtin_yaml(const std::string& name);

}  // namespace subdevsim
