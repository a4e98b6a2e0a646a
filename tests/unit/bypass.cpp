// What `run` says of programs that bypass its library.
#include "tests/unit/outside_programs.hpp"

namespace subdevsim::test {

namespace {

constexpr char static_advice[] = "it is a static program; use `run --intercept syscalls`";
constexpr char environment_advice[] =
    "its environment has lost LD_PRELOAD or SUBDEVSIM_SOCKET; use `run --intercept syscalls`";

std::string warning_of(const std::string& program, const std::string& advice) {
    return "subdevsim: \"" + program + "\" cannot see the simulated devices, as " + advice + '\n';
}

// The script's own complaints are left out.
std::string said_by_run(const std::string& script, const Words& arguments = {},
                        const Words& options = {}) {
    return cli(Words{"run"} + options + Words{"--", "sh", "-c", "exec 2>&-; " + script} + arguments)
        .err;
}

// A static program that does nothing.
std::string idle_program(const TempFolder& folder, const std::string& name) {
    return compile_c(folder.write("idle.c", "int main(void) {}"), folder / name, {"-static"});
}

}  // namespace

TEST_CASE("`run` hears of a static program, in whichever way it is started",
          "[run][bypass][tools]") {
    const TempFolder folder;
    const std::string idle = idle_program(folder, "idle");
    const std::string starter = compile_c(program_source("starter.c"), folder / "starter");
    const auto start = [&](const char* way) {
        const Outcome outcome =
            cli({"run", "--", starter, way, folder.path(), "idle", "/dev/video0"});
        CHECK(outcome.status == 0);
        return outcome.err;
    };
    for (const char* way : {"execl", "execle", "execlp", "execv", "execve", "execvp", "execvpe",
                            "fexecve", "execveat", "SYS_execve", "SYS_execveat", "posix_spawn",
                            "posix_spawnp", "vfork", "system", "popen"}) {
        CAPTURE(way);
        CHECK(start(way) == warning_of(idle, static_advice));
    }
    for (const char* way : {"cleared-system", "cleared-popen"})
        CHECK(start(way) == warning_of("/bin/sh", environment_advice));
}

TEST_CASE("`run` speaks once, if a program looks for a camera or CMD fails",
          "[run][bypass][tools]") {
    const TempFolder folder;
    const std::string idle = idle_program(folder, "idle");
    const std::string warning = warning_of(idle, static_advice);
    CHECK_THAT(said_by_run("$0; env -i true", {idle}), Is(""));
    CHECK_THAT(said_by_run("ls /dev/video0; /usr/bin/ld.so /bin/true /dev/video0; exit 1"), Is(""));
    CHECK(said_by_run("$0; $0; exit 1", {idle}) == warning);
    CHECK(said_by_run("cd $0; ./idle; kill $$", {folder.path()}) == warning);
    CHECK(said_by_run("for n in $(seq 30); do $0 -d/dev/media$n; done", {idle}) == warning);
    CHECK_THAT(said_by_run("SUBDEVSIM_WATCHER= $0 /dev/video0; exit 1", {idle}), Is(""));

    // This one has a node's name inside.
    const std::string capture = static_capture(folder);
    CHECK(said_by_run("$0; $1 /none; $0", {idle, capture}) == warning_of(capture, static_advice));

    const Rig rig(small_board);
    CHECK(said_by_run("$0 /dev/video0", {idle}, {"--socket", rig.socket()}) == warning);

    // It does not wait for the end.
    Process waiting({"sh", "-c", "exec \"$@\" 2>&1", "sh", subdevsim_path, "run", "--", "sh", "-c",
                     "$0 /dev/video0; exec sleep 60", idle});
    waiting.wait_for_output(warning);
}

TEST_CASE("`run` names the cause of a bypass, and the way out", "[run][bypass][clients]") {
    const TempFolder folder;
    const std::string fail = "\"$0\"; exit 1";
    for (const char* option : {"-i", "-uLD_PRELOAD", "-uSUBDEVSIM_SOCKET", "LD_PRELOAD=libm.so.6"})
        CHECK(said_by_run("env $0 /bin/false", {option}) ==
              warning_of("/bin/false", environment_advice));

    const std::string go = go_capture(folder);
    CHECK(said_by_run("$0 epoll", {go}) ==
          warning_of(go, "it is a Go program; use `run --intercept syscalls`"));

    const std::string idle = idle_program(folder, "a \"b\"\n\x1b%s{}");
    CHECK(said_by_run(fail, {idle}) ==
          warning_of(folder / R"(a \"b\"\u000a\u001b%s{})", static_advice));
    CHECK_THAT(cli({"run", "--intercept", "library", "--", idle, "/dev/video0"}).err,
               Has(static_advice));
    CHECK_THAT(said_by_run(fail, {idle}, {"--intercept", "syscalls"}), Is(""));
    CHECK_THAT(said_by_run("$0 run -- \"$1\" /dev/video0; exit 1", {subdevsim_path, idle}), Is(""));

    const std::string root = fs::canonical(suite_file(trixie_arm64, "root"));
#ifndef __aarch64__
    CHECK(said_by_run(fail, {root + "/usr/bin/true"}) ==
          warning_of(root + "/usr/bin/true", "it is an arm64 program; use `run --sysroot DIR`"));
#endif
    CHECK_THAT(said_by_run("/bin/true /dev/video0; exit 1", {}, {"--sysroot", root}), Is(""));
    CHECK_THAT(said_by_run(fail, {idle}, {"--sysroot", root}),
               Has("it is a static program; link it dynamically"));
}

TEST_CASE("Python reaches the devices through a handle of libc", "[run][bypass][tools]") {
    const TempFolder folder;
    check_captures_bars(run_small_board(folder) +
                        Words{"/usr/bin/python3", program_source("capture.py")});
}

TEST_CASE("dlopen keeps its caller's search path, and libc for those behind us", "[run][bypass]") {
    const TempFolder folder;
    const std::string wrapper = compile_c(folder.write("wrapper.c", R"(
        #include <dlfcn.h>
        int access(const char* path, int mode) {
            int (*next)(const char*, int) = dlsym(dlopen("libc.so.6", RTLD_NOW), "access");
            return next(path, mode);
        })"),
                                          folder / "libwrapper.so", {"-shared", "-fPIC"});
    fs::copy_file(wrapper, folder / "libplugin.so");
    const std::string program =
        compile_c(folder.write("program.c", R"(
        #include <dlfcn.h>
        #include <unistd.h>
        int main(void) { return !dlopen("libplugin.so", RTLD_NOW) || access("/", F_OK); })"),
                  folder / "program",
                  {"-L", folder.path(), "-lwrapper", "-Wl,-rpath,$ORIGIN,--enable-new-dtags"});
    CHECK(cli({"run", "--", program}).status == 0);
}

}  // namespace subdevsim::test
