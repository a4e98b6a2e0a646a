// One suite for all front ends. SUBDEVSIM_TEST_FRONT_END chooses `preload` (the default),
// `syscalls` or `cuse`. A case tagged [cuse], [syscalls] or [library] runs on that one alone, and
// one tagged [preload] on the two that `run` has.
#include "tests/runner/runner.hpp"
#include "tests/support/rig.hpp"

namespace subdevsim::test {
namespace {

// Starts this program again as `subdevsim run` starts its command.
void intercept_self(int argc, char** argv) {
    const auto socket_of = [](pid_t pid) {
        return fmt::format("/tmp/subdevsim-test-{}.socket", pid);
    };
    const char* current = getenv("SUBDEVSIM_SOCKET");
    if (current && current == socket_of(on_syscalls() ? getppid() : getpid())) return;
    const std::string socket = socket_of(getpid());
    setenv("SUBDEVSIM_SOCKET", socket.c_str(), 1);
    setenv("SYSTEMD_DEVICE_VERIFY_SYSFS", "0", 1);
    setenv("LIBCAMERA_SOFTISP_MODE", "cpu", 1);
    setenv("ASAN_OPTIONS", "verify_asan_link_order=0", 0);
    const std::string self = fs::read_symlink("/proc/self/exe");
    const std::string supervisor = fs::path(preload_path).replace_filename("subdevsim-supervisor");
    std::vector<const char*> words{self.c_str()};
    if (on_syscalls())
        words = {supervisor.c_str(), "-", self.c_str()};
    else
        setenv("LD_PRELOAD", preload_path.c_str(), 1);
    std::copy(argv + 1, argv + argc + 1, std::back_inserter(words));
    checked(execv(words.front(), const_cast<char**>(words.data())), "execv");
}

// For the test of exec: prints the TRY format of an inherited descriptor, and sets another.
int swap_try_format(int fd, const std::string& wanted) {
    SubdevNode node{UniqueFd(fd)};
    node.which = TRY;
    fmt::print("{}", node.format({0}));
    node.set_format({0}, wanted);
    return 0;
}

}  // namespace
}  // namespace subdevsim::test

int main(int argc, char** argv) try {
    using namespace subdevsim::test;
    if (argc == 4 && argv[1] == std::string_view("--swap-try-format"))
        return swap_try_format(std::stoi(argv[2]), argv[3]);
    if (!on_cuse()) intercept_self(argc, argv);
    std::vector<const char*> arguments(argv, argv + argc);
    arguments.push_back(on_cuse()       ? "~[preload]~[library]~[syscalls]"
                        : on_syscalls() ? "~[cuse]~[library]"
                                        : "~[cuse]~[syscalls]");
    return run_tests(arguments);
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
