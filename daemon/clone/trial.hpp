// A clone is built once on trial, to see whether the drivers that it names can show the dump.
#pragma once

#include "daemon/dump/dump.hpp"
#include "drivers/core/media/device.hpp"

namespace subdevsim::clone {

class Trial {
public:
    explicit Trial(const std::string& board);

    // Why the board does not load; empty if it does.
    const std::string& error() const { return error_; }
    // What the dump says of an entity that does not hold in the board; empty if all does.
    std::string difference(size_t index, const dump::EntityInfo& dumped) const;
    // A format that a video node takes and that suits its link, as a board writes it.
    std::optional<std::string> suitable_format(size_t index) const;

private:
    std::unique_ptr<Host> host_;
    std::shared_ptr<Device> device_;
    std::string error_;
};

}  // namespace subdevsim::clone
