// The i.MX 8M Plus's ISI, through ioctls.
#include "tests/support/compliance.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/raster.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {
namespace {

// The board with a sensor of any size, which sees the gradient if it is 64x48.
struct IsiBoard {
    explicit IsiBoard(const std::string& format = "UYVY8_1X16/64x48")
        : rig(Words{yaml(format)}, free_clock) {
        REQUIRE(rig.media().setup_link("Sensor:0", "csis-32e40000.csi:0", MEDIA_LNK_FL_ENABLED) ==
                0);
        REQUIRE(crossbar.set_routes("0/0->3/0 0/0->4/0") == 0);
        rig.subdev("csis-32e40000.csi").set_format({0}, format);
        crossbar.set_format({0}, format);
        for (const SubdevNode& pipe : pipes) pipe.set_format({0}, format);
    }

    std::string yaml(const std::string& format) const {
        write_png(folder / "scene.png", 64, 48, gradient);
        return replaced(
            read_file(fs::path(TEST_SOURCE_DIR) / "drivers/boards/imx8mp.yaml"),
            "model: ov5640, i2c_bus: 1, i2c_node: /base/soc@0/bus@30800000/i2c@30a30000",
            fmt::format("name: Sensor, type: sensor, format: {}, file: {}", format,
                        folder / "scene.png"));
    }

    TempFolder folder;
    Rig rig;
    SubdevNode crossbar = rig.subdev("crossbar");
    SubdevNode pipes[2]{rig.subdev("mxc_isi.0"), rig.subdev("mxc_isi.1")};
    VideoNode first{rig.path("mxc_isi.0.capture")};
    VideoNode second{rig.path("mxc_isi.1.capture")};
};

}  // namespace

TEST_CASE("The ISI's pipes scale, crop and convert one input in two ways", "[isi]") {
    IsiBoard isi;
    isi.first.set_format("NV12/64x48");
    isi.pipes[1].set_selection({0}, COMPOSE, "(0,0)/32x24");
    isi.pipes[1].set_selection({1}, CROP, "(8,4)/16x12");
    CHECK(isi.pipes[1].set_format({1}, "RGB888_1X24/1x1") == "RGB888_1X24/16x12");
    isi.second.set_format("RGB3/16x12");

    isi.first.start(2, DMABUF);
    isi.second.start(2, DMABUF);
    CHECK(Raster("NV12/64x48", isi.first.next().bytes).distance_to(gradient) <= 4);
    const Painter part = [](double x, double y) {
        return gradient(2 * (x + 8) + 0.5, 2 * (y + 4) + 0.5);
    };
    CHECK(Raster("RGB3/16x12", isi.second.next().bytes).distance_to(part) <= 3);

    CHECK(isi.crossbar.set_routes("0/0->3/0") == EBUSY);
    CHECK(isi.pipes[0].call(VIDIOC_SUBDEV_S_FMT, uapi::SubdevFormat{ACTIVE}) == EBUSY);
}

TEST_CASE("The ISI flips, and fills in alpha", "[isi]") {
    IsiBoard isi;
    isi.pipes[0].set_format({1}, "RGB888_1X24/64x48");
    set_control(isi.first, V4L2_CID_HFLIP, 1);
    set_control(isi.first, V4L2_CID_VFLIP, 1);
    isi.first.set_format("RGB3/64x48");
    CHECK(Raster::capture(isi.first, DMABUF).distance_to([](double x, double y) {
        return gradient(63 - x, 47 - y);
    }) <= 1);

    set_control(isi.first, V4L2_CID_ALPHA_COMPONENT, 77);
    isi.first.set_format("AR24/64x48");
    const std::vector<u8> bytes = isi.first.capture(DMABUF).bytes;
    CHECK(bytes[3] == 77);
    CHECK(bytes.back() == 77);
}

TEST_CASE("Bayer passes through the ISI unconverted", "[isi]") {
    IsiBoard isi("SGRBG10_1X10/64x48");
    CHECK(isi.pipes[0].codes({1}) == Words{"SGRBG10_1X10"});
    CHECK(isi.pipes[0].set_format({1}, "YUV8_1X24/64x48") == "SGRBG10_1X10/64x48");
    CHECK(isi.first.formats(MEDIA_BUS_FMT_SGRBG10_1X10) == Words{"BA10"});
    CHECK(isi.first.formats().size() == 33);
    isi.first.set_format("YUYV/64x48");
    isi.first.allocate(1, DMABUF);
    CHECK(isi.first.stream_on() == EINVAL);
    isi.first.stop();

    isi.first.set_format("BA10/64x48");
    const Raster plain = Raster::capture(isi.first, DMABUF);
    CHECK(plain.distance_to(gradient) <= 1);
    set_control(isi.first, V4L2_CID_HFLIP, 1);
    const Raster mirrored = Raster::capture(isi.first, DMABUF);
    for (int x = 0; x < 64; ++x) CHECK(mirrored.level(x, 7) == plain.level(63 - x, 7));
}

TEST_CASE("Lines of more than 2048 pixels take both of the ISI's pipes", "[isi]") {
    IsiBoard isi("UYVY8_1X16/2560x8");
    CHECK(isi.pipes[1].format({0}) == "UYVY8_1X16/2048x8");
    CHECK(isi.second.set_format("YUYV/2560x8") == "YUYV/2048x8");
    REQUIRE(isi.crossbar.set_routes("0/0->3/0") == 0);
    isi.crossbar.set_format({0}, "UYVY8_1X16/2560x8");
    CHECK(isi.first.set_format("YUYV/2560x8") == "YUYV/2560x8");
    isi.first.start(2, DMABUF);
    CHECK(isi.first.dequeue().bytes.size() == 2560 * 8 * 2);
    isi.second.allocate(1, DMABUF);
    CHECK(isi.second.stream_on() == EBUSY);
    isi.first.stop();
    CHECK(isi.second.stream_on() == EINVAL);  // no route leads to it
}

TEST_CASE("The ISI has its driver's defaults and limits", "[isi]") {
    const Rig rig("imx8mp");
    const SubdevNode crossbar = rig.subdev("crossbar");
    CHECK(crossbar.routes() == "0/0->3/0 1/0->4/0");
    CHECK(crossbar.format({3}) == "UYVY8_1X16/1920x1080");
    CHECK(crossbar.set_routes("0/0->3/0 1/0->3/0") == EINVAL);
    CHECK(crossbar.set_routes("2/0->4/0") == EINVAL);

    const SubdevNode pipe = rig.subdev("mxc_isi.0");
    CHECK(pipe.set_selection({0}, COMPOSE, "(5,5)/1x9999") == "(0,0)/120x1080");
    CHECK(pipe.set_selection({1}, CROP, "(500,-3)/50x0") == "(119,0)/1x1");
    CHECK(pipe.call(VIDIOC_SUBDEV_ENUM_FRAME_SIZE, uapi::SubdevSizeEnum{}) == ENOTTY);

    const SubdevNode csis = rig.subdev("csis-32e40000.csi");
    CHECK(csis.codes({0}).size() == 23);
    CHECK(csis.set_format({0}, "SRGGB10_1X10/643x0") == "SRGGB10_1X10/644x1");
    csis.set_format({0}, "BGR888_1X24/641x480");
    CHECK(csis.format({1}) == "RGB888_1X24/641x480");

    VideoNode capture(rig.path("mxc_isi.0.capture"));
    CHECK(capture.format() == "YUYV/1920x1080");
    CHECK(capture.call(VIDIOC_REQBUFS, v4l2_requestbuffers{1, capture.type(), USERPTR}) == EINVAL);
    capture.allocate(1, DMABUF);
    CHECK(capture.stream_on() == ENOLINK);
}

TEST_CASE("v4l2-compliance passes on the ISI and its receiver", "[isi][compliance]") {
    const IsiBoard isi;
    Compliance({"-m", isi.rig.media_path()}).check_clean();
}

TEST_CASE("v4l2-compliance streams from the ISI", "[isi][compliance][preload]") {
    const IsiBoard isi;
    isi.first.set_format("YUYV/64x48");
    const Compliance report({"-d", isi.rig.path("mxc_isi.0.capture"), "-s3"});
    report.check_clean();
    report.check_plain_ok(isi.rig.path("mxc_isi.0.capture"), {"MMAP"});
}

TEST_CASE("v4l2-compliance on imx8mp fails only for the sensor", "[isi][compliance]") {
    const Rig rig("imx8mp");
    Compliance({"-m", rig.media_path()})
        .check_complaints({"enum_frame_interval_pad", "ret != ENOTTY", "ret != ENOTTY",
                           "not VIDIOC_SUBDEV_S_SELECTION", "not VIDIOC_SUBDEV_S_SELECTION",
                           "try/active mismatch", "fmt/frame_interval mismatch"});
}

}  // namespace subdevsim::test
