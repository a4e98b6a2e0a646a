// The `ipu3` board's CIO2, and the whole board under real clients.
#include "tests/support/compliance.hpp"
#include "tests/support/imgu_pipe.hpp"
#include "tests/support/real_camera.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {
namespace {

constexpr char ipu3_sensor[] = "imx219 10-0010";
const Words ipu3_suites = {trixie, "trixie-backports"};  // libcamera 0.4, and 0.7 or later

void link_ipu3_sensor(const Rig& rig) {
    REQUIRE(rig.media().setup_link(ipu3_sensor + std::string(":0"), "ipu3-csi2 0:0",
                                   MEDIA_LNK_FL_ENABLED) == 0);
}

}  // namespace

TEST_CASE("The CIO2 checks its pipeline as its driver does, and packs 25 pixels in 32 bytes",
          "[ipu3]") {
    const Rig rig(Words{"ipu3"}, free_clock + Words{"--scene", "pattern=grey"});
    const SubdevNode receiver = rig.subdev("ipu3-csi2 0");
    VideoNode capture(rig.path("ipu3-cio2 0"));
    CHECK(capture.formats() == Words{"ip3G", "ip3g", "ip3b", "ip3r", "ip3y"});
    CHECK(capture.format() == "ip3G/1936x1096");
    CHECK(!(capture.capabilities() & V4L2_CAP_IO_MC));

    // The hardware starts with the first buffer, so that is where a bad pipeline shows.
    const auto first_buffer_error = [&] {
        capture.allocate(2);
        REQUIRE(capture.stream_on() == 0);
        const int error = capture.call_on_buffer(VIDIOC_QBUF);
        capture.stop();
        return error;
    };
    CHECK(first_buffer_error() == ENOLINK);
    link_ipu3_sensor(rig);
    rig.subdev(ipu3_sensor).set_format({0}, "SRGGB10_1X10/640x480");
    CHECK(first_buffer_error() == EPIPE);
    receiver.set_format({0}, "SRGGB10_1X10/640x480");
    CHECK(first_buffer_error() == EINVAL);
    capture.set_format("ip3r/640x480");

    receiver.ask(VIDIOC_SUBSCRIBE_EVENT, v4l2_event_subscription{V4L2_EVENT_FRAME_SYNC});
    const Frame frame = capture.capture();
    CHECK(receiver.ask(VIDIOC_DQEVENT, v4l2_event{}).type == V4L2_EVENT_FRAME_SYNC);
    REQUIRE(frame.bytes.size() == 832 * 480);
    const u8* line = &frame.bytes[832 * 240];
    CHECK(ipu3_sample(line, 1) > 100);
    CHECK(ipu3_sample(line, 1) < 1000);
    for (size_t x = 2; x < 640; ++x) REQUIRE(ipu3_sample(line, x) == ipu3_sample(line, x % 2));
}

TEST_CASE("v4l2-compliance passes on both devices of ipu3", "[ipu3][compliance]") {
    const Rig rig(Words{"ipu3"}, free_clock);
    const Words sensor_warnings(2, "but not VIDIOC_SUBDEV_S_SELECTION");
    Compliance({"-m", rig.media_path(0)}).check_clean(sensor_warnings);
    // The driver refuses S_FMT on a node that is not linked.
    for (const int number : {0, 1}) ImguPipe(rig, number).link_all();
    const Compliance imgu({"-m", rig.media_path(1)});
    imgu.check_clean();
    imgu.check_plain_ok(rig.path("ipu3-imgu 1 viewfinder", 1), {"VIDIOC_S_FMT", "VIDIOC_REQBUFS"});
}

// They are those of admin-guide/media/ipu3.rst, for this sensor and one of its sizes.
TEST_CASE("The kernel manual's commands capture with the CIO2, and process with the ImgU",
          "[ipu3][preload][clients]") {
    const Rig rig(Words{"ipu3"}, free_clock + Words{"--scene", "pattern=red"});
    const TempFolder folder;
    const Client yavta(trixie, "yavta");
    const Client cio2(trixie, "media-ctl", {"-d", rig.media_path(0)});
    cio2({"-l", R"("imx219 10-0010":0 -> "ipu3-csi2 0":0[1])"});
    for (const std::string pad :
         {R"("imx219 10-0010":0)", R"("ipu3-csi2 0":0)", R"("ipu3-csi2 0":1)"})
        cio2({"-V", pad + " [fmt:SRGGB10/1640x1232]"});
    for (const char* control : {"0x009e0903 170", "0x009f0905 256", "0x00980911 1500"})
        yavta({"-w", control, rig.path(ipu3_sensor)});
    yavta({"--data-prefix", "-u", "-c10", "-n5", "-I", "-s1640x1232",
           "--file=" + folder / "frame-#.bin", "-f", "IPU3_SRGGB10", rig.path("ipu3-cio2 0")});
    REQUIRE(names_in(folder.path()).size() == 10);
    const std::string raw_file = folder / names_in(folder.path()).back();
    const std::string raw = read_file(raw_file);
    REQUIRE(raw.size() == 2112 * 1232);

    const Client imgu(trixie, "media-ctl", {"-d", rig.media_path(1)});
    imgu({"-r"});
    for (const char* link : {R"("ipu3-imgu 0 input":0 -> "ipu3-imgu 0":0[1])",
                             R"("ipu3-imgu 0":2 -> "ipu3-imgu 0 output":0[1])",
                             R"("ipu3-imgu 0":3 -> "ipu3-imgu 0 viewfinder":0[1])",
                             R"("ipu3-imgu 0":4 -> "ipu3-imgu 0 3a stat":0[1])"})
        imgu({"-l", link});
    // The manual has an id that the driver's header has since changed.
    yavta({"-w", "0x009819C1 1", rig.path("ipu3-imgu 0", 1)});
    ImguPipe pipe(rig);
    pipe.set_stages("1640x1232", "1640x1232", "1600x1200");

    // What the manual has v4l2n do.
    pipe.input.set_format("ip3r/1640x1232");
    for (const VideoNode* node : {&pipe.output, &pipe.viewfinder})
        node->set_format("NV12/1600x1200");
    const std::vector captures{&pipe.output, &pipe.viewfinder, &pipe.statistics};
    for (VideoNode* node : captures) node->start(1);
    pipe.input.allocate(1);
    std::ranges::copy(raw, pipe.input.memory(0).begin());
    pipe.input.queue(0);
    REQUIRE(pipe.input.stream_on() == 0);
    std::vector<u8> picture;
    for (int frame = 0; frame < 5; ++frame) {
        picture = pipe.output.next().bytes;
        CHECK((pipe.viewfinder.next().bytes == picture));
        CHECK(pipe.statistics.next().bytes.size() == sizeof(uapi::ipu3::Statistics));
        if (frame < 4) pipe.input.next();
    }
    const int red_chroma = picture.at(1600 * 1500 + 801);
    CHECK(red_chroma > 140);
    for (VideoNode* node : captures) node->stop();
    pipe.input.stop();

    // And the same with yavta.
    const auto read = [&](const std::string& node, const Words& options) {
        return yavta.command(
            Words{"--data-prefix", "-c10", "-n10", "-I", "--file=" + folder / node} + options +
            Words{rig.path("ipu3-imgu 0 " + node, 1)});
    };
    const Words nv12{"-Bcapture-mplane", "-s1600x1200", "-f", "NV12"};
    Process output(read("output", nv12));
    Process viewfinder(read("viewfinder", nv12));
    Process statistics(read("3a stat", {"-Bmeta-capture"}));
    Process input(yavta.command({"--data-prefix", "-Boutput-mplane", "-c10", "-n5", "-I",
                                 "-s1640x1232", "--file=" + raw_file, "-f", "IPU3_SRGGB10",
                                 rig.path("ipu3-imgu 0 input", 1)}));
    for (Process* process : {&input, &output, &viewfinder, &statistics}) {
        const Outcome outcome = process->wait();
        CHECK_THAT(outcome.out, Has("Captured 10 frames"));
    }
    CHECK(read_file(folder / "output").ends_with(std::string(picture.begin(), picture.end())));
}

TEST_CASE("libcamera lists the ipu3 camera, and captures each kind of stream",
          "[ipu3][preload][clients]") {
    for (const std::string& suite : ipu3_suites) {
        CAPTURE(suite);
        const RealCamera camera("ipu3", suite, "ipu3");
        camera.check_listed("imx219");
        camera.check_captures({"role=viewfinder"});
        camera.check_captures({"role=still"});
        // The handler refuses a raw stream on its own.
        camera.check_captures({"role=raw", "role=viewfinder"});
        camera.check_captures(
            {"role=video,width=1280,height=720", "role=viewfinder,width=640,height=360"});
    }
}

TEST_CASE("libcamera's exposure and white balance settle on ipu3", "[ipu3][library][clients]") {
    for (const std::string& suite : ipu3_suites) {
        CAPTURE(suite);
        RealCamera("ipu3", suite, "ipu3").check_settles();
    }
}

// The other tests share their idea of the buffer's layout with the driver; libcamera has its own.
TEST_CASE("libcamera's black level and gains give true greys on ipu3", "[ipu3][library][clients]") {
    const ViewfinderFrame ramp =
        RealCamera("ipu3", ipu3_suites[1], "ipu3").capture("pattern=ramp", {});
    for (const double level : ramp.mean(0, 200, 16, 16)) CHECK(level < 8);
    const auto [red, green, blue] = ramp.mean(480, 200, 16, 16);
    CHECK(green > 40);
    CHECK(std::abs(red - green) < 0.05 * green);
    CHECK(std::abs(blue - green) < 0.05 * green);
}

// Since 0.7 it wants each stream to have a colour space, which the handler never sets.
TEST_CASE("Three cases of lc-compliance on ipu3 miss only a colour space",
          "[ipu3][library][clients]") {
    const Rig rig(Words{"ipu3"}, free_clock);
    const auto run = [](const std::string& suite) {
        return execute(Client(suite, "lc-compliance")
                           .command({"-c", "platform/ipu3.0/i2c-10/10-0010 imx219", "-f",
                                     "*Single*/Viewfinder*_5"}),
                       {.timeout = 5min})
            .out;
    };
    CHECK_THAT(run(ipu3_suites[0]), Has("[  PASSED  ] 3 tests."));

    const std::string output = run(ipu3_suites[1]);
    CAPTURE(output);
    const auto lines_with = [&](const std::string& text) {
        return std::ranges::count_if(lines_of(output), [&](const std::string& line) {
            return line.find(text) != std::string::npos;
        });
    };
    CHECK_THAT(output, Has("3 tests from 1 test suite ran") && !Has("Skipped"));
    CHECK(lines_with(": Failure") == 3);
    CHECK(lines_with("Colorspace not set") == 3);
}

}  // namespace subdevsim::test
