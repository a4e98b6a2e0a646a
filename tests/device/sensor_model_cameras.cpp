// libcamera's Raspberry Pi handlers with the sensors that are not their boards' own.
#include "tests/support/real_camera.hpp"

namespace subdevsim::test {

TEST_CASE("libcamera captures from each raw model on a Raspberry Pi",
          "[model-cameras][library][clients]") {
    const std::string board = GENERATE("rpi4", "rpi5");
    const std::string model = GENERATE("imx477", "imx708", "ov5647");
    CAPTURE(board, model);
    // The handlers give up on a frame that is a second late, and grey is the quickest to draw.
    const Rig rig(Words{board + ':' + model}, {"--scene", "pattern=grey"});
    const Client cam(backports_arm64, "cam");
    const Outcome outcome = execute(
        cam.command({"-c1", "-C4", "--metadata", "-s", "role=viewfinder,width=640,height=480"}),
        {.timeout = 1min});
    CAPTURE(outcome.out, outcome.err);
    const bool has_embedded_data = model != "ov5647";
    // The Pi 5's handler insists on that data, and the sensor class of 0.8 has none to give it.
    if (board == "rpi5" && has_embedded_data && !ran_libcamera_07(outcome)) {
        CHECK_THAT(outcome.err, Has("Registered camera") && Has("Unsupported metadata format"));
        return;
    }
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.err, !Has("ERROR"));
    CHECK_THAT(outcome.out, Has('/' + model + '@') && Has("ExposureTime = "));
    // Only embedded data can tell it the temperature.
    if (has_embedded_data) CHECK_THAT(outcome.out, Has("SensorTemperature = 35"));
}

TEST_CASE("libcamera settles with embedded data", "[model-cameras][library][clients]") {
    RealCamera("rpi4:imx708", backports_arm64, "rpi/vc4").check_settles();
}

}  // namespace subdevsim::test
