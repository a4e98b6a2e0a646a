// libcamera's rpi/vc4 handler, and its algorithms, on the rpi4 board.
#include "tests/support/real_camera.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {
namespace {

RealCamera vc4_camera(const std::string& suite, const std::string& board = "rpi4") {
    return {board, suite, "rpi/vc4"};
}

// The handler gives up on a frame that is a second late, as a large one can be on a busy machine.
std::string rpi4_at_vga(const std::string& model = "imx219") {
    return replaced(read_file(fs::path(TEST_SOURCE_DIR) / "drivers/boards/rpi4.yaml"),
                    "model: imx219",
                    "model: " + model +
                        ", active_area: '(8,8)/640x480', "
                        "modes: [{size: 640x480, frame_length: 1763}]");
}

}  // namespace

TEST_CASE("libcamera lists rpi4's camera, and captures each kind of stream",
          "[vc4][library][clients]") {
    const RealCamera camera = vc4_camera(GENERATE(trixie_arm64, backports_arm64), rpi4_at_vga());
    camera.check_listed("imx219");
    camera.check_captures({raspberry_pi_still()});
    camera.check_captures({"role=raw,width=640,height=480"});
    camera.check_captures(
        {"role=video,width=640,height=480", "role=viewfinder,width=320,height=240"});
}

TEST_CASE("Exposure and white balance settle on rpi4", "[vc4][library][clients]") {
    vc4_camera(GENERATE(trixie_arm64, backports_arm64)).check_settles();
}

TEST_CASE("Manual exposure, colour gains and ScalerCrop act on rpi4", "[vc4][library][clients]") {
    const RealCamera camera = vc4_camera(backports_arm64);
    const auto manual = [&](const std::string& scene, const Words& controls) {
        return camera.capture(scene, Words{"ExposureTimeMode: 1", "AnalogueGainMode: 1",
                                           "AnalogueGain: 1.0", "AwbEnable: false"} +
                                         controls);
    };
    const Rgb dim =
        manual("pattern=grey", {"ExposureTime: 4000", "ColourGains: [1.8, 1.4]"}).mean();
    const Rgb bright =
        manual("pattern=grey", {"ExposureTime: 12000", "ColourGains: [1.8, 1.4]"}).mean();
    const Rgb red =
        manual("pattern=grey", {"ExposureTime: 4000", "ColourGains: [3.0, 1.4]"}).mean();
    CHECK(bright[1] > 1.3 * dim[1]);
    CHECK(red[0] > 1.2 * dim[0]);

    // Of the bars, the leftmost is white and the rightmost black.
    const Words exposure{"ExposureTime: 12000", "ColourGains: [1.8, 1.4]"};
    const ViewfinderFrame left =
        manual("pattern=bars", exposure + Words{"ScalerCrop: [0, 0, 256, 192]"});
    const ViewfinderFrame right =
        manual("pattern=bars", exposure + Words{"ScalerCrop: [3000, 0, 256, 192]"});
    CHECK(left.mean()[1] > right.mean()[1] + 50);
}

TEST_CASE("libcamera takes an imx477's embedded data from unicam", "[vc4][library][clients]") {
    vc4_camera(backports_arm64, rpi4_at_vga("imx477"))
        .check_captures({"role=viewfinder,width=640,height=480"});
}

TEST_CASE("A subset of lc-compliance passes on rpi4", "[vc4][library][clients]") {
    vc4_camera(backports_arm64, rpi4_at_vga()).check_lc_compliance("*Single*/Viewfinder*_5", 3);
    // That of 0.4 allocates again after a stop, while this handler still has its buffers.
    vc4_camera(trixie_arm64, rpi4_at_vga())
        .check_lc_compliance("*Single*/Viewfinder*_5:-*StartStop*", 2);
}

}  // namespace subdevsim::test
