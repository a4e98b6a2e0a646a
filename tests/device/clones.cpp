// A clone of a dump is a working device.
#include "tests/support/clients.hpp"
#include "tests/support/dumps.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {

namespace {

// Runs the commands that `explain` prints for the first capture node, and returns what it said.
std::string mend_first_capture(const Rig& rig) {
    const std::string report = output_of({subdevsim_path, "explain", "--socket", rig.socket()});
    std::string first = report.substr(0, report.find("\n\""));
    const std::string clients = fs::path(suite_file(trixie, "bin/media-ctl")).parent_path();
    for (const std::string& line : lines_of(first))
        if (line.starts_with("    ")) output_of({"sh", "-c", "PATH=\"$0:$PATH\";" + line, clients});
    return first;
}

}  // namespace

TEST_CASE("A clone keeps its dump's mistake, and streams once that is mended",
          "[import][clients]") {
    const Rig rig(camera_dump);
    const MediaNode media = rig.media();
    const std::string receiver = "host:rx@0, a/b (2)";
    CHECK(media.entity("isp").id == 20);
    CHECK(rig.subdev("isp").selection({0}, CROP) == "(-2,0)/90x60");
    CHECK(rig.subdev("cam 1-0010").interval({0}) == "1/30");

    VideoNode main(rig.path("main"));
    CHECK(main.try_to_start() == EPIPE);
    CHECK_THAT(mend_first_capture(rig),
               Has("gives SRGGB10_1X10/64x48, \"isp\":0 expects SRGGB10_1X10/80x60"));
    CHECK(rig.subdev("isp").format({1}) == "YUYV8_1X16/80x60");
    const Frame frame = main.capture();
    CHECK(frame.bytes.size() == size_t{80} * 60 * 2);
    CHECK(std::set(frame.bytes.begin(), frame.bytes.end()).size() > 16);
    CHECK(VideoNode(rig.path("embedded")).capture().bytes.size() == 16384);

    REQUIRE(media.setup_link("cam 1-0010:0", receiver + ":0", 0) == 0);
    CHECK(main.try_to_start() == ENOLINK);
    REQUIRE(media.setup_link("generator:0", receiver + ":0", MEDIA_LNK_FL_ENABLED) == 0);
    mend_first_capture(rig);
    CHECK(main.capture().bytes.size() == size_t{80} * 60 * 2);

    VideoNode side(rig.path("side"));
    side.set_format("YUYV/80x60");
    CHECK(side.try_to_start() == EPIPE);
    const SubdevNode demux = rig.subdev("demux");
    REQUIRE(demux.set_routes("0/0->2/0") == 0);
    demux.set_format({0}, "YUYV8_1X16/80x60");
    CHECK(demux.format({2}) == "YUYV8_1X16/80x60");
    CHECK(side.capture().bytes.size() == size_t{80} * 60 * 2);
    CHECK(main.try_to_start() == EPIPE);
}

TEST_CASE("`explain` mends a clone with an empty port, a nameless code and twin names",
          "[import][clients]") {
    const Rig rig(R"(
- entity 1: empty port (2 pads, 1 link)
    type V4L2 subdev subtype Unknown flags 0
    pad0: Sink
    pad1: Source
        -> "twin":0 []
- entity 2: twin (1 pad, 1 link)
    type V4L2 subdev subtype Sensor flags 0
    device node name /dev/v4l-subdev0
    pad0: Source
        [fmt:unknown/20000x1 field:none]
        -> "twin":0 []
- entity 3: twin (2 pads, 3 links)
    type V4L2 subdev subtype Unknown flags 0
    device node name /dev/v4l-subdev1
    pad0: Sink
        [fmt:unknown/8192x1 field:none]
        <- "empty port":1 []
        <- "twin":0 []
    pad1: Source
        [fmt:unknown/8192x1 field:none]
        -> "lines":0 [ENABLED]
- entity 6: lines (1 pad, 1 link)
    type Node subtype V4L flags 0
    device node name /dev/video0
    pad0: Sink
        <- "twin":1 [ENABLED]
)");
    CHECK_THAT(mend_first_capture(rig), Has("-l '2:0->3:0[1]'") && Has("code=0x7002"));
    CHECK(VideoNode(rig.path("lines")).capture().bytes.size() == 20000);
}

}  // namespace subdevsim::test
