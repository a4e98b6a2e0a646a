// libcamera's imx8-isi handler on the imx8mp board.
#include "tests/support/real_camera.hpp"

namespace subdevsim::test {

TEST_CASE("libcamera lists imx8mp's camera, and captures each kind of stream",
          "[isi][library][clients]") {
    const std::string suite = GENERATE(trixie_arm64, backports_arm64);
    const RealCamera camera("imx8mp", suite, "imx8-isi");
    // Since 0.7, the sensor goes to both pipes, of which the second takes only 2048 columns.
    const std::string largest = suite == trixie_arm64 ? "" : ",width=1920,height=1080";
    camera.check_listed("ov5640");
    camera.check_captures({"role=still" + largest});
    camera.check_captures({"role=raw" + largest});
    camera.check_captures({"role=viewfinder,width=640,height=480",
                           "role=video,width=320,height=240,pixelformat=RGB888"});

    const Rgb red = camera.capture("pattern=red", {}, 2).mean();
    CHECK(red[0] > 200);
    CHECK(red[1] + red[2] < 40);
}

// Later ones want a colour space, which this handler never sets.
TEST_CASE("A subset of lc-compliance 0.4 passes on imx8mp", "[isi][library][clients]") {
    RealCamera("imx8mp", trixie_arm64, "imx8-isi").check_lc_compliance("*Single*/Viewfinder*_5", 3);
}

}  // namespace subdevsim::test
