#include <fcntl.h>
#include <sys/wait.h>

#include "daemon/daemon.hpp"
#include "daemon/socket/socket_server.hpp"
#include "tools/bypass.hpp"
#include "tools/bypass_watch.hpp"
#include "tools/commands.hpp"
#include "tools/launch.hpp"
#include "tools/process.hpp"
#include "tools/scratch_folder.hpp"
#include "tools/supervisor/protocol.hpp"
#include "tools/sysroot/bypass_note.hpp"
#include "tools/sysroot_command.hpp"

namespace subdevsim {
namespace {

namespace fs = std::filesystem;

fs::path installed_file(const char* from_command) {
    return (fs::read_symlink("/proc/self/exe").parent_path() / from_command).lexically_normal();
}

fs::path preload_library(const char* from_command, std::optional<ScratchFolder>& scratch,
                         const char* advice = "") {
    fs::path library = installed_file(from_command);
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

void add_preloaded(const fs::path& library) {
    // Last, so that the user's own libraries see the calls as the program made them.
    extend_variable("LD_PRELOAD", library);
    // AddressSanitizer insists on being the first library, though it need not be.
    extend_variable("ASAN_OPTIONS", "verify_asan_link_order=0");
}

// An outer `run` may have preloaded the library, which would take calls before the filter does.
void drop_preloaded(const fs::path& library) {
    const char* old = getenv("LD_PRELOAD");
    if (!old) return;
    std::vector<std::string> others;
    for (const std::string_view name : split(old, ':'))
        if (fs::path(name).filename() != library.filename()) others.emplace_back(name);
    setenv("LD_PRELOAD", join(others, ":").c_str(), 1);
}

bool has_supervisor() {
    return access(installed_file(SUBDEVSIM_SUPERVISOR).c_str(), X_OK) == 0;
}

bool uses_supervisor(Interception interception, const std::string& program, bool is_emulated) {
    if (interception == Interception::automatic)
        return !is_emulated && has_supervisor() && bypasses_library(program);
    if (interception == Interception::library) return false;
    if (is_emulated)
        throw std::runtime_error(
            "--intercept syscalls does not go with --sysroot, whose programs take the library");
    if (!has_supervisor())
        throw std::runtime_error(fmt::format(
            "cannot intercept system calls without {}, which is built only for x86-64; use "
            "`--intercept library`, or `subdevsim serve`",
            quote(installed_file(SUBDEVSIM_SUPERVISOR).native())));
    return true;
}

void set_client_environment(const fs::path& socket) {
    setenv(wire::socket_variable, fs::absolute(socket).c_str(), 1);
    // libudev would refuse our part of /sys for being on another file system.
    setenv("SYSTEMD_DEVICE_VERIFY_SYSFS", "0", 1);
    // Our dma-bufs are shared memory, which no GPU can import. The user's own choice stands.
    setenv("LIBCAMERA_SOFTISP_MODE", "cpu", 0);
}

pid_t start_supervisor(const std::vector<std::string>& command, const Inheritance& inheritance,
                       int report) {
    fcntl(report, F_SETFD, 0);
    std::vector<std::string> words{installed_file(SUBDEVSIM_SUPERVISOR), std::to_string(report)};
    std::ranges::copy(command, std::back_inserter(words));
    return start_command(words, inheritance);
}

// The terminal sends these to the whole job, so the command has them already.
bool came_from_terminal(const signalfd_siginfo& info) {
    return info.ssi_code == SI_KERNEL &&
           (info.ssi_signo == SIGINT || info.ssi_signo == SIGQUIT || info.ssi_signo == SIGWINCH);
}

}  // namespace

int run_command(DaemonOptions options, const std::vector<std::string>& command,
                const std::optional<std::string>& root, Interception interception) {
    const bool is_supervised = uses_supervisor(interception, command.front(), root.has_value());
    const SignalQueue signals(
        {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGWINCH, SIGABRT});
    // Were SIGCHLD ignored, the command's status would be lost.
    const Inheritance inheritance{raise_descriptor_limit(), signal(SIGCHLD, SIG_DFL),
                                  signals.original_mask()};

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
    BypassWatch bypasses(loop, has_supervisor() && !sysroot);

    int status = 0;
    pid_t child = 0;
    pid_t signalled = 0;
    UniqueFd report;
    Watch report_watch;
    if (is_supervised) {
        int ends[2];
        checked(pipe2(ends, O_CLOEXEC), "cannot make a pipe");
        report.reset(ends[0]);
        const EnvironmentKeeper own_environment;
        set_client_environment(options.socket);
        drop_preloaded(library);
        // This tells the library of an outer `run` that nothing is being bypassed.
        setenv(preload::watcher_variable, "", 1);
        child = start_supervisor(command, inheritance, ends[1]);
        close(ends[1]);
        // A supervisor says who the command is and how it ends, and may itself stay longer.
        if (read(report.get(), &signalled, sizeof signalled) > 0) {
            report_watch = loop.watch(report.get(), EPOLLIN, [&](u32) {
                if (read(report.get(), &status, sizeof status) <= 0) waitpid(child, &status, 0);
                loop.stop();
            });
        } else {
            // It has said why it cannot start. The command's children may do with the library.
            waitpid(child, &status, 0);
            if (interception != Interception::automatic) return supervisor::exit_failure;
            fmt::print(stderr, "subdevsim: going on with `--intercept library`\n");
        }
    }
    if (!report_watch) {
        const EnvironmentKeeper own_environment;
        set_client_environment(options.socket);
        add_preloaded(library);
        bypasses.enlist_process(library);
        signalled = child = sysroot ? start_emulated(command, inheritance, *sysroot)
                                    : start_command(command, inheritance);
    }
    const auto relay = signals.deliver(loop, [&](const signalfd_siginfo& info) {
        if (info.ssi_signo == SIGCHLD) {
            if (!report_watch && waitpid(child, &status, WNOHANG) == child) loop.stop();
        } else if (!came_from_terminal(info)) {
            kill(signalled, static_cast<int>(info.ssi_signo));
        }
    });
    loop.run();
    bypasses.command_ended(status != 0);
    return supervisor::exit_code_of(status);
}

}  // namespace subdevsim
