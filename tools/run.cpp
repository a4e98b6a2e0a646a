#include <sys/wait.h>

#include "daemon/daemon.hpp"
#include "daemon/socket/socket_server.hpp"
#include "tools/commands.hpp"
#include "tools/process.hpp"
#include "tools/scratch_folder.hpp"
#include "tools/sysroot_command.hpp"
#include "tools/sysroot_libraries.hpp"

namespace subdevsim {
namespace {

namespace fs = std::filesystem;

fs::path preload_library(const char* from_command, std::optional<ScratchFolder>& scratch,
                         const char* advice = "") {
    fs::path library =
        (fs::read_symlink("/proc/self/exe").parent_path() / from_command).lexically_normal();
    if (access(library.c_str(), R_OK) != 0)
        throw std::runtime_error(fmt::format("cannot read our library {}: {}{}",
                                             quote(library.native()), std::strerror(errno),
                                             advice));
    if (library.native().find_first_of(": $,") == std::string::npos) return library;

    // LD_PRELOAD has no quoting, and nor has the emulator's option that sets it.
    if (!scratch) scratch.emplace();
    fs::path link = scratch->path() / (library.parent_path().filename().native() + ".so");
    if (!fs::is_symlink(link)) fs::create_symlink(library, link);
    return link;
}

void extend_variable(const char* name, const std::string& addition) {
    const char* old = getenv(name);
    setenv(name, (old && *old ? std::string(old) + ':' + addition : addition).c_str(), 1);
}

void set_client_environment(const fs::path& library, const fs::path& socket) {
    // Last, so that the user's own libraries see the calls as the program made them.
    extend_variable("LD_PRELOAD", library);
    setenv(wire::socket_variable, fs::absolute(socket).c_str(), 1);
    // libudev would refuse our part of /sys for being on another file system.
    setenv("SYSTEMD_DEVICE_VERIFY_SYSFS", "0", 1);
    // Our dma-bufs are shared memory, which no GPU can import. The user's own choice stands.
    setenv("LIBCAMERA_SOFTISP_MODE", "cpu", 0);
    // AddressSanitizer insists on being the first library, though it need not be.
    extend_variable("ASAN_OPTIONS", "verify_asan_link_order=0");
}

[[noreturn]] void exec_command(std::vector<std::string> command,
                               const std::optional<Sysroot>& sysroot) {
    std::vector<char*> argv;
    argv.reserve(command.size() + 1);
    for (std::string& word : command) argv.push_back(word.data());
    argv.push_back(nullptr);
    if (sysroot)
        for (const std::string& folder : overlooked_library_folders(sysroot->root()))
            extend_variable("LD_LIBRARY_PATH", folder);
    else
        execvp(argv[0], argv.data());
    const auto [error, reason] =
        sysroot ? sysroot->exec(argv.data()) : Sysroot::Failure{errno, std::strerror(errno)};
    fmt::print(stderr, "subdevsim: cannot run {}: {}\n", quote(command[0]), reason);
    _exit(error == ENOENT ? 127 : 126);
}

// The terminal sends these to the whole job, so the command has them already.
bool came_from_terminal(const signalfd_siginfo& info) {
    return info.ssi_code == SI_KERNEL &&
           (info.ssi_signo == SIGINT || info.ssi_signo == SIGQUIT || info.ssi_signo == SIGWINCH);
}

}  // namespace

int run_command(DaemonOptions options, const std::vector<std::string>& command,
                const std::optional<std::string>& root) {
    const SignalQueue signals(
        {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGWINCH, SIGABRT});
    // Were SIGCHLD ignored, the command's status would be lost.
    const auto child_disposition = signal(SIGCHLD, SIG_DFL);
    const rlimit descriptor_limit = raise_descriptor_limit();

    std::optional<ScratchFolder> scratch;
    const fs::path library = preload_library(SUBDEVSIM_PRELOAD, scratch);
    std::optional<Sysroot> sysroot;
    if (root) {
        const char* advice =
            "; install the package g++-aarch64-linux-gnu, and build subdevsim again";
        sysroot.emplace(*root, preload_library(SUBDEVSIM_ARM64_PRELOAD, scratch, advice), library);
    }
    std::optional<Daemon> daemon;
    std::optional<EventLoop> own_loop;
    if (options.socket.empty()) {
        if (!scratch) scratch.emplace();
        options.socket = scratch->path() / "socket";
        options.is_private = true;
        daemon.emplace(options);
    } else if (!connect_to_daemon(options.socket)) {
        checked(-1, "cannot reach a daemon at " + quote(options.socket));
    }
    EventLoop& loop = daemon ? daemon->loop() : own_loop.emplace();

    const pid_t child = checked(fork(), "cannot start a process");
    if (child == 0) {
        set_client_environment(library, options.socket);
        setrlimit(RLIMIT_NOFILE, &descriptor_limit);
        signal(SIGCHLD, child_disposition);
        sigprocmask(SIG_SETMASK, &signals.original_mask(), nullptr);
        exec_command(command, sysroot);
    }

    int status = 0;
    const auto relay = signals.deliver(loop, [&](const signalfd_siginfo& info) {
        if (info.ssi_signo == SIGCHLD) {
            if (waitpid(child, &status, WNOHANG) == child) loop.stop();
        } else if (!came_from_terminal(info)) {
            kill(child, static_cast<int>(info.ssi_signo));
        }
    });
    loop.run();
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

}  // namespace subdevsim
