// Who may use a daemon. These tests act as several users, which takes root.
#include <grp.h>

#include "tests/support/installation.hpp"
#include "tests/support/skips.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

namespace {

const Launch unattached{{"LD_PRELOAD", "SUBDEVSIM_SOCKET", "TMPDIR"}};

// Needs no account. `group` is a supplementary one, unless it is also `primary`.
Words as_user(int uid, gid_t primary, gid_t group) {
    return {"setpriv", fmt::format("--reuid={}", uid), fmt::format("--regid={}", primary),
            primary == group ? "--clear-groups" : fmt::format("--groups={}", group)};
}

}  // namespace

TEST_CASE("A group's members use the devices, but cannot break them", "[admission][root]") {
    if (!can_change_user()) return;
    const TempFolder folder;
    const std::string subdevsim = copy_for_everyone(folder);
    const Rig rig({small_board}, {"--group", "video", "--clock", "free"});
    if (on_cuse()) fs::permissions(fs::path(rig.socket()).parent_path(), fs::perms(0755));
    const gid_t video = getgrnam("video")->gr_gid;
    const Words member = as_user(61001, 61001, video);
    const Words stranger = as_user(61002, 61002, 61002);
    const auto ask = [&](const Words& user, const Words& command) {
        return execute(user + Words{subdevsim} + command + Words{"--socket", rig.socket()},
                       unattached);
    };
    const auto capture = [&](const Words& user) {
        const Words join = {subdevsim, "run", "--socket", rig.socket(), "--"};
        const Words dd = {"dd", "if=" + rig.path("Capture"), "bs=9216", "count=1"};
        return execute(user + (on_cuse() ? dd : join + dd), unattached);
    };

    const Outcome frame = capture(member);
    CAPTURE(frame.err);
    CHECK((std::vector<u8>(frame.out.begin(), frame.out.end()) == small_bars()));
    CHECK_THAT(ask(as_user(61003, video, video), {"status"}).out, Has("board \"small\""));
    for (const Words& command :
         {Words{"fault", "add", "errno=EIO"}, Words{"fault", "clear"}, Words{"unplug"},
          Words{"plug"}, Words{"scene", "light=0"}, Words{"scene", "file=" + subdevsim}}) {
        const Outcome outcome = ask(member, command);
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.err, Has("only root and the daemon's own user"));
    }
    CHECK(rig.tell({"fault", "list"}).empty());

    // Nodes that return are the group's again.
    rig.tell({"unplug"});
    rig.tell({"plug"});
    CHECK(capture(member).out == frame.out);
    CHECK_THAT(capture(stranger).err, Has("Permission denied"));
    CHECK_THAT(ask(stranger, {"status"}).err, Has("Permission denied"));

    // The daemon does not rely on its socket's mode.
    fs::permissions(rig.socket(), fs::perms(0666));
    CHECK_THAT(ask(stranger, {"status"}).err, Has("turned us away"));
    CHECK(capture(stranger).out.empty());
}

TEST_CASE("`run` admits only its user, and `serve` root as well", "[admission][root]") {
    if (!can_change_user()) return;
    const TempFolder folder;
    const std::string subdevsim = copy_for_everyone(folder);
    const Words owner = as_user(61001, 61001, 61001);
    const Words other = as_user(61002, 61001, 61001);
    const auto unplug = [&](const Words& user, const std::string& socket) {
        return execute(user + Words{subdevsim, "unplug", "--socket", socket}, unattached);
    };

    Process run(
        owner + Words{subdevsim, "run", "--", "sh", "-c", "echo $SUBDEVSIM_SOCKET; exec sleep 600"},
        unattached);
    run.wait_for_output("\n");
    const std::string private_socket = lines_of(run.out()).at(0);
    CHECK_THAT(unplug(other, private_socket).err, Has("Permission denied"));
    CHECK(unplug({}, private_socket).status == 1);
    CHECK(unplug(owner, private_socket).status == 0);
    run.signal(SIGTERM);
    CHECK(run.wait().status == 128 + SIGTERM);

    checked(chown(folder.path().c_str(), 61001, 61001), "chown");
    Process serve(owner + Words{subdevsim, "serve", "--no-cuse", "--socket", folder / "s"},
                  unattached);
    serve.wait_for_output("ready\n");
    CHECK_THAT(unplug(other, folder / "s").err, Has("Permission denied"));
    CHECK(unplug({}, folder / "s").status == 0);
    CHECK(unplug(owner, folder / "s").status == 0);
}

}  // namespace subdevsim::test
