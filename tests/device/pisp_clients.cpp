// Debian's arm64 libcamera and v4l2-compliance on the Raspberry Pi 5.
#include "tests/support/compliance.hpp"
#include "tests/support/real_camera.hpp"

namespace subdevsim::test {
namespace {

constexpr char pisp_suite[] = "trixie-backports-arm64";

RealCamera pisp_camera(const std::string& board = "rpi5") {
    return {board, pisp_suite, "rpi/pisp"};
}

}  // namespace

// The real driver's csi2_pad_set_fmt() stores whatever a sink is given, and passes it on.
TEST_CASE("v4l2-compliance fails on the Raspberry Pi 5 only where csi2 does",
          "[pisp][compliance]") {
    const bool downstream = GENERATE(false, true);
    const Rig rig(downstream ? "rpi5-downstream" : "rpi5");
    const int channels = downstream ? 4 : 1;
    Words complaints;
    for (int state = 0; state < 2 * channels; ++state)
        complaints.push_back("s_fmt.format.code == ~0U");
    for (int state = 0; state < 2 * channels; ++state)
        complaints = complaints + Words{"fmt.code == 0 || fmt.code == ~0U", "checkMBusFrameFmt"};
    const Compliance front_end({"-m", rig.media_path()});
    front_end.check_complaints(complaints + Words(2, "but not VIDIOC_SUBDEV_S_SELECTION"));
    front_end.check_plain_ok(rig.path("pisp-fe"), {"Active VIDIOC_SUBDEV_G/S_FMT"});
    if (downstream) return;  // the back end is the same

    const Compliance back_end({"-m", rig.media_path(1)});
    back_end.check_clean();
    back_end.check_plain_ok(rig.path("pispbe-output0", 1), {"VIDIOC_S_FMT", "VIDIOC_REQBUFS"});
}

TEST_CASE("Three cases of lc-compliance pass on rpi5", "[pisp-libcamera][library][clients]") {
    pisp_camera().check_lc_compliance("*Single*/Viewfinder*_5", 3);
}

TEST_CASE("libcamera lists rpi5, and captures in each role", "[pisp-libcamera][library][clients]") {
    const RealCamera camera = pisp_camera();
    camera.check_listed("imx219");
    camera.check_captures({raspberry_pi_still()});
    camera.check_captures({"role=raw,width=640,height=480"});
    camera.check_captures({"role=video,width=640,height=480",
                           "role=viewfinder,width=320,height=240",
                           "role=raw,width=640,height=480,pixelformat=SRGGB16"});
}

TEST_CASE("Exposure and white balance settle on rpi5", "[pisp-libcamera][library][clients]") {
    pisp_camera().check_settles();
}

TEST_CASE("libcamera's manual controls act on rpi5", "[pisp-libcamera][library][clients]") {
    const auto capture = [](const std::string& scene, int microseconds, const Words& more) {
        const Words manual{"ExposureTimeMode: 1", "AnalogueGainMode: 1", "AnalogueGain: 1.0",
                           "AwbEnable: false", fmt::format("ExposureTime: {}", microseconds)};
        return pisp_camera().capture(scene, manual + more, 16);
    };
    const Rgb reddish = capture("pattern=grey", 8000, {"ColourGains: [3.0, 1.0]"}).mean();
    const Rgb bluish = capture("pattern=grey", 30000, {"ColourGains: [1.0, 3.0]"}).mean();
    CAPTURE(reddish, bluish);
    CHECK(reddish[0] > 1.5 * reddish[2]);
    CHECK(bluish[2] > 1.5 * bluish[0]);
    CHECK(bluish[2] > 1.5 * reddish[0]);

    // Only the chart's green patch is left.
    const ViewfinderFrame zoomed = capture(
        "light=200", 30000, {"ColourGains: [1.8, 1.4]", "ScalerCrop: [1720, 900, 320, 240]"});
    for (const Rgb& corner : {zoomed.mean(0, 0, 16, 16), zoomed.mean(624, 464, 16, 16)}) {
        CAPTURE(corner);
        CHECK(corner[1] > 1.3 * corner[0]);
    }
}

}  // namespace subdevsim::test
