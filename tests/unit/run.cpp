// `subdevsim run`.
#include "tests/support/clients.hpp"
#include "tests/support/files.hpp"

namespace subdevsim::test {

namespace {

Words under_run(const std::string& script, const Words& options = {}) {
    return Words{subdevsim_path, "run"} + options + Words{"--", "sh", "-ec", script};
}

}  // namespace

TEST_CASE("`run` passes on stdio, arguments and the exit status", "[run]") {
    const Outcome outcome = execute(under_run("cat; echo oops >&2; exit 7"), {.input = "hello"});
    CHECK(outcome.status == 7);
    CHECK(outcome.out == "hello");
    CHECK(outcome.err == "oops\n");
    CHECK(cli({"run", "--", "printf", "<%s>", "", "a b", "--", "-b", "[x,y]"}).out ==
          "<><a b><--><-b><[x,y]>");
    CHECK(execute(under_run("kill -KILL $$")).status == 128 + SIGKILL);

    const std::string descriptors = "ls /proc/self/fd";
    CHECK(output_of(under_run(descriptors)) == output_of({"sh", "-c", descriptors}));
}

TEST_CASE("`run` exits with 125, 126 or 127 if the command does not start", "[run]") {
    const TempFolder folder;
    const auto check = [](const Words& arguments, int status, const std::string& cause) {
        CAPTURE(arguments);
        const Outcome outcome = cli(Words{"run"} + arguments);
        CHECK(outcome.status == status);
        CHECK(outcome.out.empty());
        CHECK_THAT(outcome.err, Has(cause));
    };
    check({"--", folder / "missing"}, 127, "No such file");
    check({"--", folder.write("plain", "text")}, 126, "Permission denied");
    check({"-b", "nonesuch", "--", "echo"}, 125, "nonesuch");
    check({"-b", folder.write("bad.yaml", "version: 9\n"), "--", "echo"}, 125, "bad.yaml:1:10: ");
    check({"--socket", folder / "socket", "--", "echo"}, 125, "cannot reach a daemon");
    check({}, 125, "a command after --");
}

TEST_CASE("`run` passes on signals, and leaves nothing behind", "[run]") {
    const TempFolder folder;
    const Launch launch{{"TMPDIR=" + folder.path().string()}};
    for (const int number : {SIGTERM, SIGINT, SIGHUP, SIGUSR1}) {
        CAPTURE(number);
        Process dying(under_run("echo up; exec sleep 60"), launch);
        dying.wait_for_output("up");
        CHECK(names_in(folder.path()).size() == 1);
        dying.signal(number);
        CHECK(dying.wait().status == 128 + number);
        CHECK(names_in(folder.path()).empty());
    }

    // The devices stay while the command handles the signal.
    Process handling(under_run("trap 'test -c /dev/media0 && exit 42' TERM; echo up; "
                               "while :; do sleep 0.01; done"),
                     launch);
    handling.wait_for_output("up");
    handling.signal(SIGTERM);
    CHECK(handling.wait().status == 42);

    CHECK(execute(under_run("kill -KILL $PPID"), launch).status == -SIGKILL);
    CHECK(eventually([&] { return names_in(folder.path()).empty(); }));
}

TEST_CASE("Several `run`s side by side have their own devices", "[run][clients]") {
    const TempFolder folder;
    const std::string script = R"(
        "$CTL" -V "'Sensor':0[fmt:SGRBG8_1X8/${WIDTH}x100]"
        echo set
        until test -e "$GO"; do sleep 0.01; done
        "$CTL" --get-v4l2 "'Sensor':0")";
    std::map<int, Process> runs;
    for (const int width : {100, 200, 300, 400})
        runs.try_emplace(width, under_run(script),
                         Launch{{"CTL=" + suite_file(trixie, "bin/media-ctl"),
                                 "GO=" + folder / "go", fmt::format("WIDTH={}", width)}});
    for (auto& run : runs) run.second.wait_for_output("set");
    folder.write("go", "");
    for (auto& [width, run] : runs)
        CHECK_THAT(run.wait().out, Has(fmt::format("SGRBG8_1X8/{}x100", width)));
}

TEST_CASE("Under `run`, ordinary tools see the nodes in /dev and /sys", "[run]") {
    const TempFolder folder;
    const std::string board = folder.write("one.yaml", R"(version: 1
entities: [{name: Eye, type: sensor, format: Y8_1X8/64x64}]
)");
    const auto shell = [&](const std::string& script) {
        return output_of(under_run(script, {"-b", board, "-b", board}));
    };
    CHECK(shell("stat -c '%F %t:%T' /dev/v4l-subdev0 /dev/../dev/v4l-subdev1") ==
          "character special file 51:0\ncharacter special file 51:1\n");
    CHECK(shell("cd /dev; test -c media1; test -r media1; test -w media1; stat -c %F - <media0") ==
          "character special file\n");
    CHECK(shell("ls /dev | grep -E '^(media|v4l-|video)'") ==
          "media\nmedia0\nmedia1\nv4l-subdev0\nv4l-subdev1\n");
    CHECK(shell("find /dev -maxdepth 1 -type c -name 'media*' | sort") ==
          "/dev/media0\n/dev/media1\n");
    CHECK(shell("ls -l /dev/media0 2>&1 | cut -c1") == "c\n");
    CHECK(shell("test -e /dev/media2 || echo absent") == "absent\n");

    CHECK(shell("ls /sys/class/video4linux") == "v4l-subdev0\nv4l-subdev1\n");
    CHECK(shell("ls /sys/bus/media/devices") == "media0\nmedia1\n");
    CHECK(shell("cd /sys/class/video4linux/v4l-subdev1; cat name dev") == "Eye\n81:1\n");
    CHECK(shell("realpath /sys/dev/char/81:1") ==
          "/sys/devices/platform/one.1/video4linux/v4l-subdev1\n");
    CHECK(shell("readlink -f /sys/class/video4linux/v4l-subdev0/device") ==
          "/sys/devices/platform/one.0\n");
}

TEST_CASE("Under `run`, the rest of /dev and /sys is unchanged", "[run]") {
    const std::string script = R"(
        ls /dev /sys /sys/class /sys/bus /sys/devices /sys/dev/char 2>&1 |
            grep -vE '^(char$|media|v4l|video|81:|120:|platform$|udmabuf)' | grep . | sort
        stat -c '%n %F %t:%T %i %a' /dev /dev/null /dev/zero /sys /sys/devices
        head -c 4 /dev/zero | od -An -tx1
        cat /sys/devices/system/cpu/online
        stat -f -c %T /dev /sys)";
    const std::string outside = output_of({"sh", "-ec", script});
    CHECK_THAT(outside, Has("/dev/null character special file 1:3"));
    CHECK(output_of(under_run(script)) == outside);
}

}  // namespace subdevsim::test
