#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

namespace subdevsim::snapshot {

// What the readers of one entity share.
struct Context {
    std::string subject;  // what a warning is about
    std::vector<std::string>& warnings;
    bool keeps_serials;

    template <class... Args>
    void warn(fmt::format_string<Args...> what, Args&&... args) const {
        std::string warning = subject + ": " + fmt::format(what, std::forward<Args>(args)...);
        if (!std::ranges::count(warnings, warning)) warnings.push_back(std::move(warning));
    }
};

}  // namespace subdevsim::snapshot
