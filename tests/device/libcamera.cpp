// Three versions of libcamera, unmodified, on the boards that it has pipeline handlers for.
#include <numeric>

#include "tests/support/clients.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

constexpr char backports[] = "trixie-backports";
const Words libcamera_suites = {bookworm, trixie, backports};  // 0.0.3, 0.4, and 0.7 or later
const Words free_clock_flags = {"--clock", "free"};
constexpr char vimc_camera[] = "platform/vimc.0 Sensor B";
constexpr char imx219_camera[] = "platform/imx219.0 imx219";

Words lines_containing(const std::string& output, const std::string& text) {
    Words lines = lines_of(output);
    std::erase_if(lines, [&](const auto& line) { return line.find(text) == std::string::npos; });
    return lines;
}

// The imx219 board with more settings for its sensor.
std::string imx219_with(const Words& settings) {
    std::string board = cli({"boards", "imx219"}).out;
    for (const std::string& setting : settings)
        board.insert(board.find("    pixel_array:"), "    " + setting + '\n');
    return board;
}

// The imx219 board with only its last and smallest mode, which spares the software ISP most work.
std::string imx219_at_vga() {
    std::string board = imx219_with({});
    const size_t first = board.find("      - {size:");
    return board.erase(first, board.find("      - {size: 640x480") - first);
}

// The same with a tiny mode at 150 fps, for the thousands of frames of all of lc-compliance. A free
// clock would not do: it crashes or hangs if a case's frames all come before its event loop runs.
std::string tiny_imx219() {
    std::string board = replaced(imx219_at_vga(), "size: 640x480", "size: 160x120");
    board = replaced(board, "pixel_rate: 182400000", "pixel_rate: 912000000");
    board = replaced(board, "(1008,760)/1280x960", "(8,8)/320x240");
    return replaced(board, "(8,8)/3280x2464", "(8,8)/320x240");
}

// Capture, restart and an early stop, for one role with five requests.
constexpr char three_cases[] = "*Single*/Viewfinder*_5";

Outcome lc_compliance(const std::string& suite, const std::string& camera,
                      const std::string& cases = "*") {
    return execute(Client(suite, "lc-compliance").command({"-c", camera, "-f", cases}),
                   {.timeout = 5min});
}

void check_passed(const Outcome& outcome, int cases) {
    CAPTURE(outcome.out, outcome.err);
    CHECK_THAT(outcome.out, Has(fmt::format("[  PASSED  ] {} tests.", cases)));
    CHECK(outcome.status == 0);
}

struct MeanLevels {
    double early;
    double late;
};

// Mean pixel values of a grey ramp that gets `light` percent of the usual light. The clock is real,
// because free frames can outrun the algorithms' thread.
MeanLevels auto_exposed(const std::string& suite, int light, size_t frames) {
    constexpr size_t frame_bytes = size_t{320} * 240 * 3;
    const Rig rig({imx219_with({"pattern: ramp", fmt::format("light: {}", light)})});
    const TempFolder folder;
    Client(suite, "cam")({"-c1", fmt::format("-C{}", frames), "--file=" + folder / "#.bin", "-s",
                          "width=320,height=240,pixelformat=RGB888"});
    const Words names = names_in(folder.path());
    REQUIRE(names.size() == frames);

    const auto mean = [&](size_t first, size_t count) {
        double sum = 0;
        for (size_t i = first; i < first + count; ++i) {
            const std::string frame = read_file(folder / names[i]);
            REQUIRE(frame.size() == frame_bytes);
            const auto* bytes = reinterpret_cast<const u8*>(frame.data());
            sum += std::accumulate(bytes, bytes + frame_bytes, 0.0);
        }
        return sum / static_cast<double>(count * frame_bytes);
    };
    // The first frame may be black, because the ISP has no parameters yet.
    return {mean(1, 3), mean(frames - 10, 10)};
}

}  // namespace

TEST_CASE("cam lists the camera and captures from it", "[libcamera][preload][clients]") {
    for (const auto& [board, camera] :
         {std::pair{"vimc", vimc_camera}, {"imx219", imx219_camera}}) {
        for (const std::string& suite : libcamera_suites) {
            INFO(board << " with " << suite);
            const Rig rig(board);
            const Client cam(suite, "cam");
            CHECK_THAT(cam({"-l"}), Has(fmt::format("({})", camera)));
            const Words frames =
                lines_containing(output_of(cam.command({"-c1", "-C10"})), " seq: ");
            CHECK(frames.size() == 10);
            for (const std::string& frame : frames) CHECK_THAT(frame, !Has("bytesused: 0"));
        }
    }
}

// Of libcamera's pipeline handlers, only the one for USB cameras listens for removal.
TEST_CASE("cam sees the webcam leave and return, and captures from it",
          "[libcamera][webcam][clients]") {
    const Rig rig({"webcam"}, free_clock_flags);
    const Words join = {subdevsim_path, "run", "--socket", rig.socket(), "--"};
    for (const std::string& suite : on_cuse() ? Words{trixie} : libcamera_suites) {
        INFO(suite);
        const Client cam(suite, "cam");
        Process monitor(join + cam.command({"--monitor"}));
        monitor.wait_for_output("Press Ctrl-C");
        rig.tell({"unplug"});
        monitor.wait_for_output("Camera Removed: \\_SB_.XHCI-1:1.0-1d6b:0102");
        CHECK_THAT(monitor.out(), !Has("Camera Added"));
        // 0.0.3 crashes on the event for a video node that it has known before.
        const bool follows_plug = suite != bookworm;
        if (follows_plug) {
            rig.tell({"plug"});
            monitor.wait_for_output("Camera Added: \\_SB_.XHCI-1:1.0-1d6b:0102");
        }
        monitor.signal(SIGINT);
        CHECK(monitor.wait().status == 0);
        if (!follows_plug) rig.tell({"plug"});

        const std::string output = output_of(
            join + cam.command({"-c1", "-C5", "-spixelformat=YUYV,width=640,height=480"}));
        CHECK(lines_containing(output, "bytesused: 614400").size() == 5);
    }
}

TEST_CASE("cam joins a daemon that serves CUSE nodes", "[libcamera][cuse][clients]") {
    const Rig rig({"vimc"}, free_clock_flags);
    const Words cam = Client(trixie, "cam").command({"-c1", "-C10", "-s", "width=192,height=96"});
    const std::string output =
        output_of(Words{subdevsim_path, "run", "--socket", rig.socket(), "--"} + cam);
    CHECK(lines_containing(output, " seq: ").size() == 10);
    CHECK_THAT(rig.subdev("Scaler").format({1}), Has("/192x96"));
}

// It skips the cases that have fewer requests than the camera has buffers.
TEST_CASE("All of lc-compliance 0.0.3 passes on imx219", "[libcamera][preload][clients]") {
    const Rig rig({tiny_imx219()});
    const Outcome outcome = lc_compliance(bookworm, imx219_camera);
    CHECK_THAT(outcome.out, Has("120 tests from 1 test suite ran"));
    check_passed(outcome, 104);
}

TEST_CASE("All of the backports' lc-compliance passes on imx219, but for a fault of 0.7",
          "[libcamera][preload][clients]") {
    const Rig rig({tiny_imx219()});
    const Outcome outcome = lc_compliance(backports, imx219_camera);
    CAPTURE(outcome.out);
    if (!ran_libcamera_07(outcome)) {
        check_passed(outcome, 72);
        return;
    }
    // Its simple pipeline handler accepts two processed streams, which its software ISP refuses.
    constexpr size_t refused = 60;
    CHECK_THAT(outcome.out, Has("240 tests from 2 test suites ran") &&
                                Has("[  PASSED  ] 144 tests.") &&
                                Has(fmt::format("[  FAILED  ] {} tests", refused)));
    CHECK(lines_containing(outcome.out, ": Failure").size() == refused);
    CHECK(lines_containing(outcome.err, "Unsupported number of output streams: 2").size() ==
          refused);
}

// 0.4 aborts if free frames outrun its auto-exposure, and all cases take too long with real ones.
TEST_CASE("Three cases of lc-compliance 0.4 pass on imx219", "[libcamera][preload][clients]") {
    const Rig rig({imx219_at_vga()});
    check_passed(lc_compliance(trixie, imx219_camera, three_cases), 3);
}

// The vimc pipeline handler asks for 1920x1080, so all cases are left to `tools/dev lc-compliance`.
TEST_CASE("Three cases of lc-compliance pass on vimc", "[libcamera][preload][clients]") {
    for (const char* suite : {bookworm, trixie}) {
        INFO(suite);
        const Rig rig("vimc");
        check_passed(lc_compliance(suite, vimc_camera, three_cases), 3);
    }
}

// Its vimc pipeline handler sets no colour space, so the kernel's module fails in the same way.
TEST_CASE("Three cases of the backports' lc-compliance miss only a colour space on vimc",
          "[libcamera][preload][clients]") {
    const Rig rig("vimc");
    const Outcome outcome = lc_compliance(backports, vimc_camera, three_cases);
    CAPTURE(outcome.out, outcome.err);
    CHECK_THAT(outcome.out, Has("3 tests from 1 test suite ran"));
    CHECK(lines_containing(outcome.out, ": Failure").size() ==
          lines_containing(outcome.out, "Colorspace not set").size());
}

// 0.0.3 has no software ISP, and so no auto-exposure for this camera.
TEST_CASE("libcamera's auto-exposure evens out a dark and a bright scene",
          "[libcamera][preload][clients]") {
    const MeanLevels dark = auto_exposed(backports, 100, 200);
    const MeanLevels bright = auto_exposed(backports, 1600, 200);
    CHECK(bright.early > 2 * dark.early);
    CHECK(dark.late > dark.early);
    CHECK(bright.late < bright.early);
    CHECK(std::abs(bright.late - dark.late) < 0.15 * std::max(dark.late, bright.late));
}

// Later it can flicker, as docs/clients.md explains.
TEST_CASE("The auto-exposure of libcamera 0.4 starts in the right direction",
          "[libcamera][preload][clients]") {
    const MeanLevels dark = auto_exposed(trixie, 100, 40);
    const MeanLevels bright = auto_exposed(trixie, 1600, 40);
    CHECK(dark.late > dark.early + 15);
    CHECK(bright.late < bright.early - 15);
}

}  // namespace subdevsim::test
