// QEMU has a thread of its own, so the kernel refuses it a new user namespace, and it lacks clone3.
// Under `run --sysroot`, a child that asks for namespaces enters them when it starts its program.
#pragma once

#include "tools/sysroot/launcher.hpp"

namespace subdevsim::preload {

// The native command that makes the namespaces which this process is still owed, or null.
Strings namespace_command();

// Stands in for a clone3 that has failed with ENOSYS, if it is little more than a fork.
long clone_by_fork(void* arguments, size_t size);

}  // namespace subdevsim::preload
