// libcamera's rkisp1 pipeline handler and its algorithms, on the `rk3399` board.
#include "tests/support/real_camera.hpp"
#include "tests/support/rkisp1_nodes.hpp"

namespace subdevsim::test {
namespace {

// Version 0.7 works out the blanking from the height that the sensor had when libcamera started, so
// a smaller mode gets none, and only short exposures. With one mode, that height is right.
std::string rk3399_at_vga() {
    return rk3399_with_sensor(R"(model: imx219, i2c_bus: 4,
        modes: [{size: 640x480, frame_length: 1763, crop: "(1008,760)/1280x960"}])");
}

}  // namespace

TEST_CASE("libcamera lists rk3399, and captures in each role",
          "[rkisp1][libcamera][library][clients]") {
    const RealCamera camera("rk3399", GENERATE(trixie_arm64, backports_arm64), "rkisp1");
    camera.check_listed("imx219");
    camera.check_captures({"role=viewfinder"});
    camera.check_captures({"role=still"});
    camera.check_captures({"role=raw"});
    camera.check_captures(
        {"role=video,width=1280,height=960", "role=viewfinder,width=320,height=240"});
}

TEST_CASE("libcamera's exposure and white balance settle on rk3399",
          "[rkisp1][libcamera][library][clients]") {
    RealCamera("rk3399", GENERATE(trixie_arm64, backports_arm64), "rkisp1")
        .check_settles(viewfinder_720p);
}

// The handler offers ScalerCrop only with the i.MX8MP's dewarper.
TEST_CASE("libcamera's manual controls act on rk3399", "[rkisp1][libcamera][library][clients]") {
    const std::string suite = GENERATE(trixie_arm64, backports_arm64);
    const RealCamera camera(rk3399_at_vga(), suite, "rkisp1");
    const Words manual = suite == trixie_arm64
                             ? Words{"AeEnable: false", "AwbEnable: false", "AnalogueGain: 2.0"}
                             : Words{"ExposureTimeMode: 1", "AnalogueGainMode: 1",
                                     "AwbEnable: false", "AnalogueGain: 2.0"};
    const auto color = [&](const std::string& microseconds, const std::string& gains) {
        return camera
            .capture("pattern=grey",
                     manual + Words{"ExposureTime: " + microseconds, "ColourGains: " + gains})
            .mean();
    };
    const Rgb first = color("15000", "[1.5, 1.5]");
    const Rgb second = color("30000", "[3.0, 0.75]");
    CAPTURE(first, second);
    const Rgb expected_factors{4, 2, 1};
    for (int i = 0; i < 3; ++i)
        CHECK(std::abs(second[i] / first[i] / expected_factors[i] - 1) < 0.15);
}

TEST_CASE("Three cases of lc-compliance pass on rk3399", "[rkisp1][libcamera][library][clients]") {
    RealCamera(rk3399_at_vga(), GENERATE(trixie_arm64, backports_arm64), "rkisp1")
        .check_lc_compliance("*Single*/Viewfinder*_5", 3);
}

}  // namespace subdevsim::test
