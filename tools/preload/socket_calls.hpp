#pragma once

#include <optional>

namespace subdevsim::preload {

// syscall(number, arguments...), if that is a socket's call and concerns us.
std::optional<long> socket_syscall(long number, const long* arguments);

}  // namespace subdevsim::preload
