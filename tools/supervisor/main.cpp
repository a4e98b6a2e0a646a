// The front end for programs that no library can enter. It starts a command under a seccomp filter,
// and answers the calls that concern our devices by making them itself, through the code of the
// preloaded library.
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/uio.h>

#include <csignal>
#include <cstdio>
#include <thread>

#include "daemon/socket/message.hpp"
#include "drivers/base/text.hpp"
#include "tools/preload/interpose.hpp"
#include "tools/preload/overlay.hpp"
#include "tools/supervisor/filter.hpp"
#include "tools/supervisor/protocol.hpp"
#include "tools/supervisor/trap.hpp"
#include "tools/supervisor/workers.hpp"

namespace subdevsim::supervisor {
namespace {

using preload::kernel;

[[noreturn]] void give_up(const char* obstacle, int error, const char* cure) {
    throw std::runtime_error(std::string("cannot intercept system calls here: ") + obstacle + ": " +
                             std::strerror(error) + ". " + cure +
                             " Otherwise use `--intercept library` for programs that are linked "
                             "dynamically, or `subdevsim serve`, which needs /dev/cuse.");
}

// From the filter on, this makes no call that is trapped until the supervisor is ready.
[[noreturn]] void become_command(char** command, std::vector<sock_filter>& filter, int socket,
                                 const sigset_t& signal_mask) {
    // Not the library's own, which would warn of what it cannot enter.
    const auto exec = reinterpret_cast<decltype(&execvp)>(dlsym(RTLD_NEXT, "execvp"));
    const int listener = install_filter(filter);
    int error = listener < 0 ? errno : 0;
    iovec parts[] = {{&error, sizeof error}};
    wire::send_packet(sendmsg, socket, parts, listener, 0);
    if (kernel(SYS_recvfrom, socket, &error, 1, 0, 0, 0) != 1) _exit(exit_failure);
    sigprocmask(SIG_SETMASK, &signal_mask, nullptr);
    exec(command[0], command);
    error = errno;
    std::fprintf(stderr, "subdevsim: cannot run %s: %s\n", quote(command[0]).c_str(),
                 std::strerror(error));
    _exit(error == ENOENT ? 127 : 126);
}

int receive_listener(int socket) {
    int error = EIO;
    int listener = -1;
    iovec parts[] = {{&error, sizeof error}};
    wire::receive_packet(recvmsg, socket, parts, listener, 0);
    if (error == EBUSY)
        give_up("another program does so already", error,
                "Leave out the inner `subdevsim run`, or the outer.");
    if (error != 0 || listener < 0)
        give_up("the kernel refuses a seccomp listener", error,
                "That takes Linux 5.19, and a sandbox that allows seccomp.");
    return listener;
}

void check_reach(pid_t child, int socket) {
    const char* cure =
        "In a container, add the capability SYS_PTRACE (`docker run --cap-add SYS_PTRACE`).";
    const UniqueFd pidfd(static_cast<int>(kernel(SYS_pidfd_open, child, 0)));
    if (!pidfd || !UniqueFd(static_cast<int>(kernel(SYS_pidfd_getfd, pidfd.get(), socket, 0))))
        give_up("pidfd_getfd fails", errno, cure);
    int probe = 0;
    const iovec memory{&probe, sizeof probe};
    if (process_vm_readv(child, &memory, 1, &memory, 1, 0) < 0)
        give_up("process_vm_readv fails", errno, cure);
    if (proc_field(read_proc_file("/proc/self/status"), "Tgid:", 10) != static_cast<u64>(getpid()))
        give_up("/proc is missing, or that of another namespace", ENOENT, "Mount it.");
}

pid_t start_command(char** command, int& listener) {
    sigset_t all_signals;
    sigset_t signal_mask;
    sigfillset(&all_signals);
    sigprocmask(SIG_BLOCK, &all_signals, &signal_mask);
    // Orphans have to stay our descendants, or we may not look into them.
    prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0);
    const auto child_disposition = signal(SIGCHLD, SIG_DFL);
    std::vector<sock_filter> filter = make_filter();

    int ends[2];
    checked(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends), "cannot make a socket");
    const UniqueFd ours(ends[0]);
    const pid_t child = checked(fork(), "cannot start a process");
    if (child == 0) {
        close(ends[0]);
        signal(SIGCHLD, child_disposition);
        become_command(command, filter, ends[1], signal_mask);
    }
    close(ends[1]);
    listener = receive_listener(ours.get());
    check_reach(child, ends[1]);
    send(ours.get(), "", 1, MSG_NOSIGNAL);
    return child;
}

// Blocked signals would stay pending, and a caller's signalfd would report them when we wait on its
// epoll set.
void discard_signals() {
    for (int number = 1; number < NSIG; ++number)
        if (number != SIGCHLD) signal(number, SIG_IGN);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
}

// A pipe's reader must see its end when the command closes it, whether or not we are still here.
void drop_inherited_descriptors(std::vector<int> kept) {
    const UniqueFd null(open("/dev/null", O_RDWR | O_CLOEXEC));
    kept.push_back(null.get());
    kept.push_back(STDERR_FILENO);
    for (const int fd : {STDIN_FILENO, STDOUT_FILENO})
        if (!std::ranges::count(kept, fd)) dup2(null.get(), fd);
    std::ranges::sort(kept);
    int first = STDERR_FILENO;
    for (const int fd : kept) {
        if (fd > first) kernel(SYS_close_range, first, fd - 1, 0);
        first = std::max(first, fd + 1);
    }
    kernel(SYS_close_range, first, ~0U, 0);
}

void report_end(int status, int report) {
    if (const std::string name = Trap::closed_process(); status != 0 && !name.empty())
        std::fprintf(stderr,
                     "subdevsim: %s got no devices, as it lets nobody look into it; `subdevsim "
                     "serve` reaches such programs\n",
                     quote(name).c_str());
    const UniqueFd null(open("/dev/null", O_WRONLY | O_CLOEXEC));
    dup2(null.get(), STDERR_FILENO);
    std::ignore = write(report, &status, sizeof status);
}

// The stops of threads that a worker has borrowed show here too, and are left to that worker.
int collect_children(pid_t command, int report) {
    int command_status = 0;
    for (siginfo_t info{};
         waitid(P_ALL, 0, &info, WEXITED | WNOWAIT | __WALL) == 0 || errno == EINTR; info = {}) {
        int status = 0;
        if (info.si_pid == 0 || info.si_code == CLD_TRAPPED)
            std::this_thread::sleep_for(std::chrono::microseconds(200));
        else if (waitpid(info.si_pid, &status, WNOHANG | __WALL) == command)
            report_end(command_status = status, report);
    }
    return command_status;
}

int supervise(int report, char** command) {
    fcntl(report, F_SETFD, FD_CLOEXEC);
    int listener = -1;
    const pid_t child = start_command(command, listener);
    discard_signals();
    std::ignore = write(report, &child, sizeof child);
    drop_inherited_descriptors({listener, report});
    std::ignore = chdir("/");
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
    preload::note_near_tree();
    start_workers(listener);
    return exit_code_of(collect_children(child, report));
}

}  // namespace
}  // namespace subdevsim::supervisor

int main(int argc, char** argv) {
    using namespace subdevsim;
    try {
        if (argc < 3)
            throw std::runtime_error(
                "this program is a part of `subdevsim run --intercept syscalls`");
        // Workers are still waiting, so nothing may be destroyed.
        _exit(
            supervisor::supervise(static_cast<int>(parse_integer(argv[1]).value_or(-1)), argv + 2));
    } catch (const std::exception& error) {
        std::fprintf(stderr, "subdevsim: %s\n", error.what());
        _exit(supervisor::exit_failure);
    }
}
