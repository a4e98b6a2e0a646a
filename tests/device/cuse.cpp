// CUSE nodes among the machine's other devices. These tests load and unload kernel modules.
#include "tests/support/clients.hpp"
#include "tests/support/rig.hpp"

namespace subdevsim::test {

namespace {

void check_answers(const Rig& rig) {
    for (const auto& node : rig.nodes()) {
        const dev_t number = device_number(node.path);
        if (node.path == rig.media_path()) continue;
        CHECK(major(number) == 81);
        CHECK(minor(number) >= 256);
    }
    CHECK(std::string(rig.media().info().driver) == "subdevsim");
    CHECK(rig.subdev("Sensor").format({0}) == "SGRBG8_1X8/2048x1536");
}

}  // namespace

TEST_CASE("The nodes live beside videodev, loaded later or earlier", "[cuse]") {
    REQUIRE_FALSE(fs::exists("/sys/module/videodev"));
    {
        const Rig rig("scaling");
        CHECK(rig.media_path() == "/dev/media0");
        CHECK(rig.path("Sensor") == "/dev/v4l-subdev0");
        CHECK(rig.path("Capture") == "/dev/video0");
        CHECK(device_number(rig.path("Capture")) == makedev(81, 256));
        CHECK(device_number(rig.path("Sensor")) == makedev(81, 257));
        output_of({"modprobe", "videodev"});
        check_answers(rig);
    }
    const Rig rig("scaling");
    check_answers(rig);
    output_of({"modprobe", "-r", "videodev"});
}

TEST_CASE("Names that are taken are left alone", "[cuse]") {
    const std::string taken[] = {"/dev/media0", "/dev/v4l-subdev1"};
    for (const std::string& path : taken)
        REQUIRE(mknod(path.c_str(), S_IFCHR | 0600, device_number("/dev/null")) == 0);
    {
        const Rig rig("scaling");
        CHECK(Words{rig.media_path(), rig.path("Sensor"), rig.path("Frontend")} ==
              Words{"/dev/media1", "/dev/v4l-subdev0", "/dev/v4l-subdev2"});
        check_answers(rig);
    }
    for (const std::string& path : taken) {
        CHECK(device_number(path) == device_number("/dev/null"));
        fs::remove(path);
    }
}

TEST_CASE("Two daemons run side by side", "[cuse]") {
    Rig first("scaling");
    const Rig second("scaling");
    std::set<dev_t> numbers;
    for (const Rig* rig : {&std::as_const(first), &second})
        for (const auto& node : rig->nodes()) numbers.insert(device_number(node.path));
    CHECK(numbers.size() == 2 * first.nodes().size());

    first.subdev("Sensor").set_format({0}, "RGB888_1X24/64x64");
    check_answers(second);
    first.stop();
    check_answers(second);
}

TEST_CASE("`run` hides the machine's nodes, and `run --socket` joins them", "[cuse][clients]") {
    const Rig rig("scaling");
    rig.subdev("Sensor").set_format({0}, "RGB888_1X24/64x64");
    const Words query =
        Client(trixie, "media-ctl").command({"-d", rig.media_path(), "--get-v4l2", "'Sensor':0"});
    CHECK_THAT(output_of(Words{subdevsim_path, "run", "--"} + query), Has("SGRBG8_1X8/2048x1536"));
    CHECK_THAT(output_of(Words{subdevsim_path, "run", "--socket", rig.socket(), "--"} + query),
               Has("RGB888_1X24/64x64"));
}

}  // namespace subdevsim::test
