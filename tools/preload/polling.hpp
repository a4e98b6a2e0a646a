#pragma once

#include <optional>

namespace subdevsim::preload {

// syscall(number, arguments...), if that polls or selects a node.
std::optional<long> polling_syscall(long number, const long* arguments);

}  // namespace subdevsim::preload
