// Closing a client's descriptor can wait: for a FUSE server, for a socket that lingers, or, on one
// of our own CUSE nodes, for the very thread that closes it.
#pragma once

#include "drivers/base/unique_fd.hpp"

namespace subdevsim {

void close_in_background(UniqueFd fd);
// Keeps the kinds that a call has a use for, which all close at once. Any other becomes none.
UniqueFd screened(UniqueFd fd);

}  // namespace subdevsim
