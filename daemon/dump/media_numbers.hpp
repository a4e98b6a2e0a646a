#pragma once

#include <utility>

#include "daemon/dump/dump.hpp"

namespace subdevsim::dump {

// Finds out, from the lines around the dumps of a paste, which /dev/mediaN each device is.
class MediaNumbers {
public:
    void read_prose(std::string_view line);
    // The number that the command just before this device's dump gave.
    std::optional<u32> take_for_next_device() { return std::exchange(printed_, std::nullopt); }
    // The first number that any line gave, with those of media-ctl's commands first.
    std::optional<u32> mentioned() const { return in_command_ ? in_command_ : in_text_; }

private:
    std::optional<u32> printed_;
    std::optional<u32> in_command_;
    std::optional<u32> in_text_;
};

}  // namespace subdevsim::dump
