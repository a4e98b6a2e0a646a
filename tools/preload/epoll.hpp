#pragma once

#include <optional>

#include "uapi/types.hpp"

namespace subdevsim::preload {

// The data of a node's flag in an epoll set starts like this, as no pointer or small number does.
inline constexpr u64 flag_mark = 0xd5b5de0000000000;

// Whether a set holds a node. It asks /proc, so it holds however the descriptor got here.
bool has_node_entries(int set);

// syscall(number, arguments...), if that is one of epoll's.
std::optional<long> epoll_syscall(long number, const long* arguments);

}  // namespace subdevsim::preload
