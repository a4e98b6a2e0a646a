#pragma once

#include <optional>
#include <string>

#include "drivers/settings/setting.hpp"

namespace subdevsim::dump {

// Reads a paste. Mail programs and forums re-wrap and re-indent text, so between any two tokens
// there may be any white space, line breaks included.
class Cursor {
public:
    Cursor(const std::string& text, const std::string& file_name);

    struct Position {
        size_t offset = 0;
        size_t line_start = 0;
        u32 line = 1;
    };
    Position position() const { return at_; }
    void rewind(const Position& position) { at_ = position; }
    Place place() const;

    // Skips white space, and says whether there is more.
    bool more();
    // Each of these skips white space first, and moves on only if it matches. A blank in
    // `expected` stands for any white space, and case does not count.
    bool take(std::string_view expected);
    std::optional<s64> take_number();
    // Letters, digits, and any of `also`.
    std::string_view take_word(std::string_view also = "_");
    // Up to and including `end`, within a few lines. A line break in between becomes one blank.
    std::optional<std::string> take_until(std::string_view end);
    // Only its start, if it is very long.
    std::string_view rest_of_line() const;
    void skip_line();
    void advance(size_t count);

private:
    std::shared_ptr<const std::string> file_;
    std::string text_;
    Position at_;
};

}  // namespace subdevsim::dump
