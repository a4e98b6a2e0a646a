// Programs of unusual kinds, such as those that make their system calls without the shared libc,
// reach the devices all the same.
#include "tests/unit/outside_programs.hpp"

namespace subdevsim::test {

TEST_CASE("A static C program captures by MMAP with epoll", "[run][languages][tools]") {
    const TempFolder folder;
    const std::string program = static_capture(folder);
    check_captures_bars(run_small_board(folder) + Words{program, "/dev/video0"});
    check_captures_bars(run_small_board(folder, {"--intercept", "syscalls"}) +
                        Words{"env", "-i", "sh", "-c", "$0 /dev/video0", program});

    compile_c(program_source("capture.c"), program, {"-static-pie", "-fPIE"});
    check_captures_bars(run_small_board(folder) + Words{program, "/dev/video0"});
}

TEST_CASE("A static C program sees a camera go and come back", "[run][languages][tools]") {
    const TempFolder folder;
    const Rig rig(small_board);
    Process watcher(
        {subdevsim_path, "run", "--socket", rig.socket(), "--", static_capture(folder)});
    watcher.wait_for_output("watching\n");
    rig.tell({"unplug"});
    watcher.wait_for_output("gone\n");
    rig.tell({"plug"});
    const Outcome outcome = watcher.wait();
    CHECK(outcome.err + outcome.out == "watching\nNo such device\ngone\nsubdevsim\n");
    CHECK(outcome.status == 0);
}

TEST_CASE("A Go program captures with epoll, and with its runtime's poller",
          "[run][languages][clients]") {
    const TempFolder folder;
    const std::string program = go_capture(folder);
    for (const char* way : {"epoll", "poller", "read"})
        check_captures_bars(run_small_board(folder) + Words{program, way});
    CHECK(output_of(run_small_board(folder, {"--fault", "frame=drop"}) +
                    Words{program, "stalled"}) == "read /dev/video0: i/o timeout\n");

    // This one has a loader, as a program with cgo has.
    go_capture(folder, {program_source("dynamic.go")});
    CHECK_THAT(output_of({"ldd", program}), Has("libc.so.6"));
    check_captures_bars(run_small_board(folder) + Words{program, "epoll"});
}

TEST_CASE("Where system calls cannot be intercepted, a static command still runs",
          "[run][languages][clients]") {
    const Outcome nested = cli({"run", "--intercept", "syscalls", "--", subdevsim_path, "run", "--",
                                toolbox_program("busybox"), "sh", "-c", "exit 7"});
    CHECK(nested.status == 7);
    CHECK_THAT(nested.err, Has("cannot intercept system calls here") &&
                               Has("going on with `--intercept library`"));
}

TEST_CASE("A plug-in may wait for another thread's calls while it is loaded", "[run][languages]") {
    const TempFolder folder;
    const std::string source = program_source("plugin.c");
    const std::string plugin =
        compile_c(source, folder / "plugin.so", {"-DLIBRARY", "-shared", "-fPIC"});
    CHECK(output_of(run_small_board(folder) + Words{compile_c(source, folder / "host"), plugin}) ==
          "found\n");
}

TEST_CASE("busybox captures by read", "[run][languages][clients]") {
    const TempFolder folder;
    const Words run = run_small_board(folder);
    const std::string busybox = toolbox_program("busybox");
    check_captures_bars(run + Words{busybox} + dd_three_frames);
    check_captures_bars(run + Words{busybox, "sh", "-c", "cat /dev/video0 2>&- | head -c 27648"});

    // The script's interpreter decides.
    fs::create_symlink(busybox, folder / "ash");
    for (const std::string& interpreter : {folder / "ash", std::string("/usr/bin/env ash")}) {
        const std::string script =
            folder.write("grab-frames", "#!" + interpreter + "\nhead -c 27648 </dev/video0\n");
        fs::permissions(script, fs::perms::owner_all);
        check_captures_bars(run + Words{"grab-frames"},
                            {{"PATH=/usr/bin:" + folder.path().string()}});
    }
}

}  // namespace subdevsim::test
