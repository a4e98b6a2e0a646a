// `subdevsim serve`, as far as it needs no CUSE.
#include "tests/support/clients.hpp"
#include "tests/support/files.hpp"

namespace subdevsim::test {

TEST_CASE("`serve` lists its nodes, and `run --socket` joins it", "[serve][clients]") {
    const TempFolder folder;
    const std::string board = folder.write("board.yaml", R"(version: 1
name: tiny
entities:
  - {name: Eye, type: sensor, format: Y8_1X8/64x64}
  - {name: 'The "other" eye', type: sensor, format: Y8_1X8/64x64}
)");
    const Words serve{subdevsim_path, "serve", "--no-cuse", "-b", board, "--socket", folder / "s"};
    const Words media_ctl{subdevsim_path, "run", "--socket",
                          folder / "s",   "--",  suite_file(trixie, "bin/media-ctl")};

    // A killed daemon's files do not stand in the next one's way.
    Process killed(serve);
    killed.wait_for_output("ready\n");
    killed.signal(SIGKILL);
    CHECK(killed.wait().status == -SIGKILL);

    Process daemon(serve);
    daemon.wait_for_output("ready\n");
    CHECK(lines_of(daemon.out()) == Words{"/dev/media0\t\"tiny\"", "/dev/v4l-subdev0\t\"Eye\"",
                                          "/dev/v4l-subdev1\t\"The \\\"other\\\" eye\"", "ready"});
    output_of(media_ctl + Words{"-V", "'Eye':0[fmt:Y8_1X8/32x16]"});

    const Outcome rival = execute(serve);
    CHECK(rival.status == 1);
    CHECK_THAT(rival.err, Has(folder / "s"));
    CHECK_THAT(output_of(media_ctl + Words{"--get-v4l2", "'Eye':0"}), Has("Y8_1X8/32x16"));

    daemon.signal(SIGTERM);
    CHECK(daemon.wait().status == 0);
    CHECK(names_in(folder.path()) == Words{"board.yaml"});
}

}  // namespace subdevsim::test
