#include "tools/preload/namespaces.hpp"

#include <linux/sched.h>

#include <csignal>

#include "tools/preload/emulation.hpp"

namespace subdevsim::preload {
namespace {

int owed_namespaces;

bool can_defer(u64 flags) {
    return emulation() && is_emulated() && (flags & ~u64{CLONE_NEWNET}) == CLONE_NEWUSER;
}

}  // namespace

Strings namespace_command() {
    static constexpr const char* user[] = {"/usr/bin/unshare", "--user", "--", nullptr};
    static constexpr const char* both[] = {"/usr/bin/unshare", "--user", "--net", "--", nullptr};
    if (owed_namespaces == 0) return nullptr;
    return owed_namespaces & CLONE_NEWNET ? Strings{both} : Strings{user};
}

long clone_by_fork(void* arguments, size_t size) {
    if (!is_emulated() || size < CLONE_ARGS_SIZE_VER0 || emulator_cannot_read({arguments, size}))
        return fail(ENOSYS);
    const auto& wanted = *static_cast<const clone_args*>(arguments);
    const u64 namespaces = wanted.flags & ~u64{CLONE_PIDFD};
    if (!can_defer(namespaces) || wanted.stack != 0 || wanted.exit_signal != SIGCHLD)
        return fail(ENOSYS);

    const pid_t child = fork();
    if (child == 0) owed_namespaces |= static_cast<int>(namespaces);
    if (child > 0 && wanted.flags & CLONE_PIDFD)
        *reinterpret_cast<int*>(wanted.pidfd) = static_cast<int>(kernel(SYS_pidfd_open, child, 0));
    return child;
}

INTERPOSE(int, unshare, (int flags)) {
    const int result = NEXT(unshare)(flags);
    if (result == 0 || errno != EINVAL || !can_defer(static_cast<u32>(flags))) return result;
    owed_namespaces |= flags;
    return 0;
}

}  // namespace subdevsim::preload
