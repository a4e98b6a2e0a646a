#pragma once

#include <sys/socket.h>

#include <utility>

#include "drivers/base/unique_fd.hpp"
#include "uapi/types.hpp"

namespace subdevsim {

// Refuses with ENFILE if the daemon is out of descriptors.
std::pair<UniqueFd, UniqueFd> socket_pair();
// Gives a socket an abstract name: this prefix, and a random part.
void name_socket(int fd, const std::string& prefix);
u64 random_number();

}  // namespace subdevsim
