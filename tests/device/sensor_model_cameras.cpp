// libcamera's Raspberry Pi handlers with the sensors that are not their boards' own.
#include "tests/support/real_camera.hpp"

namespace subdevsim::test {

namespace {

constexpr char libcamera_07_arm64[] = "trixie-backports-arm64";

}  // namespace

TEST_CASE("libcamera captures from each raw model on a Raspberry Pi",
          "[model-cameras][library][clients]") {
    const std::string board = GENERATE("rpi4", "rpi5");
    const std::string model = GENERATE("imx477", "imx708", "ov5647");
    CAPTURE(board, model);
    // The handlers give up on a frame that is a second late, and grey is the quickest to draw.
    const Rig rig(Words{board + ':' + model}, {"--scene", "pattern=grey"});
    const Client cam(libcamera_07_arm64, "cam");
    const Outcome outcome = execute(
        cam.command({"-c1", "-C4", "--metadata", "-s", "role=viewfinder,width=640,height=480"}),
        {.timeout = 1min});
    CAPTURE(outcome.out, outcome.err);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.err, !Has("ERROR"));
    CHECK_THAT(outcome.out, Has('/' + model + '@') && Has("ExposureTime = "));
    // Only embedded data can tell it the temperature.
    if (model != "ov5647") CHECK_THAT(outcome.out, Has("SensorTemperature = 35"));
}

TEST_CASE("libcamera settles with embedded data", "[model-cameras][library][clients]") {
    RealCamera("rpi4:imx708", libcamera_07_arm64, "rpi/vc4").check_settles();
}

}  // namespace subdevsim::test
