// The recipes of docs/ci.md for other users, sandboxes and roots. Only root can become another user
// without a password, so that case is left to root.
#include "drivers/base/text.hpp"
#include "tests/support/installation.hpp"
#include "tests/support/skips.hpp"
#include "tests/unit/outside_programs.hpp"

namespace subdevsim::test {

namespace {

const Words by_syscalls{"--intercept", "syscalls"};

// A copy of the product and of `small_board` that any user can run, wherever the build is.
class PublicCopy {
public:
    PublicCopy() {
        folder.write("small.yaml", small_board);
        copy_for_everyone(folder);
    }

    std::string command() const { return folder / TEST_COMMAND_FILE; }
    Words run(const Words& options = {}) const {
        return Words{command(), "run", "-b", folder / "small.yaml"} + options + Words{"--"};
    }

    TempFolder folder;
};

Words su_nobody(const Words& command) {
    return Words{"su", "-s", "/bin/sh", "-c", "exec \"$@\"", "--", "nobody", "sh"} + command;
}

void check_warns(const Words& command, const std::string& cause) {
    const Outcome outcome = execute(command);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Has("cannot see the simulated devices, as " + cause));
}

}  // namespace

TEST_CASE("Another user captures by each recipe", "[run][sandboxes][root]") {
    const PublicCopy copy;
    if (!can_change_user()) return check_captures_bars(copy.run() + dd_three_frames);

    check_warns(copy.run() + su_nobody(dd_three_frames),
                "its user may not use the daemon's socket");
    check_captures_bars(su_nobody(copy.run() + dd_three_frames));
    check_captures_bars(copy.run(by_syscalls) + su_nobody(dd_three_frames));

    const std::string socket = copy.folder / "socket";
    Process daemon({copy.command(), "serve", "-b", copy.folder / "small.yaml", "--no-cuse",
                    "--group", "nogroup", "--socket", socket});
    daemon.wait_for_output("ready\n");
    check_captures_bars(Words{copy.command(), "run", "--socket", socket, "--"} +
                        su_nobody(dd_three_frames));

    const std::string privileged = copy.folder / "setuid-dd";
    fs::copy_file("/usr/bin/dd", privileged);
    output_of({"chown", "nobody", privileged});
    output_of({"chmod", "u+s", privileged});
    // A mount or a sandbox may make the bit count for nothing.
    const Words ask_user{privileged, "if=/proc/self/status"};
    const bool is_honoured = output_of(ask_user).find("Uid:\t0\t0") == std::string::npos;
    if (is_honoured)
        check_warns(copy.run() + Words{privileged, "if=/dev/video0", "count=0"},
                    "it is setuid, setgid or has capabilities; use `subdevsim serve`");
    else
        check_captures_bars(copy.run() + Words{"env", privileged, "if=/dev/video0", "bs=9216",
                                               "count=3", "status=none"});
}

TEST_CASE("A program in bubblewrap with its own /dev captures by each recipe",
          "[run][sandboxes][clients]") {
    const TempFolder folder;
    const Words bwrap{toolbox_program("bwrap"), "--ro-bind", "/", "/", "--dev", "/dev"};
    const Words isolated = bwrap + Words{"--unshare-user", "--unshare-net"};
    const Words run = run_small_board(folder);

    check_warns(Words{"env", "-u", "TMPDIR"} + run + bwrap + dd_three_frames,
                "the daemon's socket is not in its file system");
    const std::string with_socket =
        R"(d=${SUBDEVSIM_SOCKET%/*}; exec "$@" --bind "$d" "$d" )" + join(dd_three_frames, " ");
    check_captures_bars(run + Words{"sh", "-c", with_socket, "sh"} + isolated);
    check_captures_bars(isolated + run + dd_three_frames);
    check_captures_bars(run_small_board(folder, by_syscalls) + isolated + Words{"--clearenv"} +
                        dd_three_frames);
}

TEST_CASE("A program in a chroot captures by each recipe", "[run][sandboxes][clients]") {
    const PublicCopy copy;
    const std::string root = copy.folder.path();
    const Words unshare{"unshare", "-Urm"};

    // At first there is no libc, /dev or /proc in it.
    fs::copy_file(toolbox_program("busybox"), copy.folder / "busybox");
    check_captures_bars(copy.run(by_syscalls) + unshare +
                        Words{"/usr/sbin/chroot", root, "/busybox"} + dd_three_frames);

    constexpr char enter[] = R"(
        mkdir "$0/root" && cd "$0/root"
        mkdir usr etc proc tmp lib product
        mount --bind "$0" product
        for folder in usr etc proc; do mount --rbind /$folder $folder; done
        ln -s usr/lib64 .
        ln -s /usr/lib/*-linux-gnu /usr/lib/ld-linux* lib/
        exec /usr/sbin/chroot . "$@")";
    const Words run{fs::path("/product") / TEST_COMMAND_FILE, "run", "-b", "/product/small.yaml",
                    "--"};
    check_captures_bars(unshare + Words{"sh", "-ec", enter, root} + run + dd_three_frames);
}

}  // namespace subdevsim::test
