#pragma once

#include <fmt/core.h>

#include <cerrno>
#include <stdexcept>
#include <string>

namespace subdevsim {

// Ends a client's call with an errno. The text is the reason that a kernel would keep to itself.
class Refusal : public std::runtime_error {
public:
    Refusal(int error, const std::string& reason) : std::runtime_error(reason), error_(error) {}
    int error() const { return error_; }

private:
    int error_;
};

template <class... Args>
[[noreturn]] void refuse(int error, fmt::format_string<Args...> reason, Args&&... args) {
    throw Refusal(error, fmt::format(reason, std::forward<Args>(args)...));
}

}  // namespace subdevsim
