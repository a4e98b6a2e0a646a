#pragma once

namespace subdevsim::preload {

// Makes stdio work on nodes from now on. A process that never meets a node keeps its libc as it is.
void serve_streams();

}  // namespace subdevsim::preload
