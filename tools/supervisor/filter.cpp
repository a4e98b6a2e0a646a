#include "tools/supervisor/filter.hpp"

#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include <csignal>

#include "tools/preload/interpose.hpp"
#include "tools/supervisor/system_calls.hpp"

namespace subdevsim::supervisor {
namespace {

// A signal can cut a trapped call short before we have seen it, and without SA_RESTART the call
// then fails with EINTR. Shells catch SIGCHLD like that, and would lose a stat now and then.
Verdict restart_after_child_signal(Trap& trap) {
    struct Action {
        u64 handler;
        u64 flags;
    };
    auto action = trap.argument(1) ? trap.load<Action>(trap.argument(1)) : std::nullopt;
    const auto is_function = [](u64 handler) { return handler > reinterpret_cast<u64>(SIG_IGN); };
    if (action && is_function(action->handler) && !(action->flags & SA_RESTART)) {
        action->flags |= SA_RESTART;
        trap.store(trap.argument(1), &*action, sizeof *action, 0);
    }
    return pass;
}

void check(int result) {
    if (result < 0)
        throw std::system_error(-result, std::generic_category(), "cannot make a seccomp filter");
}

}  // namespace

std::vector<SystemCall> all_system_calls() {
    std::vector<SystemCall> calls{
        {SYS_rt_sigaction, restart_after_child_signal, {{0, UINT32_MAX, SIGCHLD}}}};
    for (const auto group :
         {path_calls(), file_calls(), socket_calls(), poll_calls(), epoll_calls()})
        std::ranges::copy(group, std::back_inserter(calls));
    return calls;
}

std::vector<sock_filter> make_filter() {
    const std::unique_ptr<void, decltype(&seccomp_release)> filter(seccomp_init(SCMP_ACT_ALLOW),
                                                                   seccomp_release);
    // 32-bit programs run as they are.
    check(seccomp_attr_set(filter.get(), SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_ALLOW));
    seccomp_api_set(5);  // the kernel's own answer, later, makes the better message
    for (const SystemCall& call : all_system_calls()) {
        const auto condition = call.only_if.value_or(SystemCall::Condition{});
        const scmp_arg_cmp comparison{condition.argument, SCMP_CMP_MASKED_EQ, condition.mask,
                                      condition.value};
        check(seccomp_rule_add_array(filter.get(), SCMP_ACT_NOTIFY, static_cast<int>(call.number),
                                     call.only_if ? 1 : 0, &comparison));
    }
    // This version of the library cannot load a filter with the flag that we need.
    const UniqueFd file(
        checked(memfd_create("filter", MFD_CLOEXEC), "cannot make a seccomp filter"));
    check(seccomp_export_bpf(filter.get(), file.get()));
    const auto size = static_cast<size_t>(lseek(file.get(), 0, SEEK_END));
    std::vector<sock_filter> program(size / sizeof(sock_filter));
    checked(pread(file.get(), program.data(), size, 0), "cannot make a seccomp filter");
    return program;
}

int install_filter(std::vector<sock_filter>& program) {
    const sock_fprog filter{static_cast<unsigned short>(program.size()), program.data()};
    // Once we have a call, no signal takes it back: an ioctl must not be carried out twice.
    const auto install = [&] {
        return static_cast<int>(preload::kernel(SYS_seccomp, SECCOMP_SET_MODE_FILTER,
                                                SECCOMP_FILTER_FLAG_NEW_LISTENER |
                                                    SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV |
                                                    SECCOMP_FILTER_FLAG_SPEC_ALLOW,
                                                &filter));
    };
    const int listener = install();
    if (listener >= 0 || errno != EACCES) return listener;
    // Only root may have a filter and still gain privileges.
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 ? install() : -1;
}

}  // namespace subdevsim::supervisor
