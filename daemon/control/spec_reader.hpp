#pragma once

#include <fmt/core.h>

#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "drivers/base/text.hpp"

namespace subdevsim {

// Reads the `key=value,...` of a fault or a scene, and words what is wrong with it.
class SpecReader {
public:
    using Pair = std::pair<std::string, std::string>;

    // `kind` starts each message, and must be a literal.
    SpecReader(std::string_view kind, std::string text) : kind_(kind), text_(std::move(text)) {}

    // A value with a comma goes in double quotes. That of `path_key` needs none, unless the comma
    // is followed by a word and '='.
    std::vector<Pair> pairs(std::string_view path_key = {}) const;
    // Fails unless `name` is one of the names, which are those of a board or an entity.
    void check_known(std::string_view what, const std::optional<std::string>& name,
                     const std::vector<std::string>& names) const;

    template <class... Args>
    [[noreturn]] void fail(fmt::format_string<Args...> cause, Args&&... args) const {
        throw std::runtime_error(fmt::format("{} {}: {}", kind_, quote(text_),
                                             fmt::format(cause, std::forward<Args>(args)...)));
    }

private:
    std::string take_value(std::string_view& rest, bool is_path) const;

    std::string_view kind_;
    std::string text_;
};

}  // namespace subdevsim
