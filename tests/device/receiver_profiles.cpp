// Clones of simple receivers have the habits of the driver that their dump names.
#include "tests/support/controls.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {

namespace {

// A sensor, then a sub-device unless its name is empty, then a node. All frames are 328x240.
struct ReceiverChain {
    std::string driver;
    std::string code;
    std::string subdev{};
    std::string source_code = code;

    std::string dump() const {
        std::string text = fmt::format(R"(Media device information
driver          {}
driver version  6.12.0
- entity 1: eye 1-0010 (1 pad, 1 link)
    type V4L2 subdev subtype Sensor flags 0
    device node name /dev/v4l-subdev0
    pad0: Source
        [fmt:{}/328x240 field:none]
)",
                                       driver, code);
        if (!subdev.empty())
            text += fmt::format(R"(        -> "{0}":0 [ENABLED]
- entity 3: {0} (2 pads, 2 links)
    type V4L2 subdev subtype Unknown flags 0
    device node name /dev/v4l-subdev1
    pad0: Sink
        [fmt:{1}/328x240 field:none]
        <- "eye 1-0010":0 [ENABLED]
    pad1: Source
        [fmt:{2}/328x240 field:none]
)",
                                subdev, code, source_code);
        return text + fmt::format(R"(        -> "dma":0 [ENABLED]
- entity 6: dma (1 pad, 1 link)
    type Node subtype V4L flags 0
    device node name /dev/video0
    pad0: Sink
        <- {} [ENABLED]
)",
                                  subdev.empty() ? "\"eye 1-0010\":0" : '"' + subdev + "\":1");
    }
};

}  // namespace

TEST_CASE("A clone's node has its driver's formats, strides and errno",
          "[import][profiles][preload]") {
    struct Row {
        ReceiverChain chain;
        bool multiplanar;
        std::string fourcc;
        u32 stride;
        std::string unsuitable;  // a fourcc that the node has, but not for this code
        int mismatch;
    };
    const Row rows[] = {
        {{"unicam", "SRGGB10_1X10", "rx"}, false, "pRAA", 416, "RGGB", EPIPE},
        {{"unicam", "UYVY8_2X8"}, false, "UYVY", 672, "YUYV", EINVAL},
        {{"rp1-cfe", "SRGGB10_1X10", "rx"}, false, "pRAA", 416, "RG16", EINVAL},
        {{"mxc-isi", "UYVY8_1X16", "mxc_isi.0", "YUV8_1X24"}, true, "NV16", 328, "RGB3", EINVAL},
        {{"rcar_vin", "UYVY8_1X16", "rx"}, false, "XR24", 1344, "GREY", EPIPE},
        {{"rzg2l_cru", "UYVY8_1X16", "rx"}, false, "UYVY", 656, "", EPIPE},
        {{"sun6i-csi", "UYVY8_2X8", "rx"}, false, "NV12", 328, "YUYV", EINVAL},
        {{"sun6i-csi", "UYVY8_2X8"}, false, "YU12", 328, "YUYV", EPIPE},
        {{"j721e-csi2rx", "RGB888_1X24", "rx"}, false, "XR24", 1312, "XB24", EPIPE},
        {{"xilinx-video", "UYVY8_1X16", "rx"}, false, "YUYV", 656, "GREY", EINVAL},
        {{"xilinx-video", "SRGGB8_1X8", "0.v_demosaic", "RBG888_1X24"},
         true,
         "BGR3",
         984,
         "YUYV",
         EINVAL},
    };
    for (const Row& row : rows) {
        CAPTURE(row.chain.driver, row.chain.subdev);
        const Rig rig(row.chain.dump());
        VideoNode node(rig.path("dma"));
        CHECK(V4L2_TYPE_IS_MULTIPLANAR(node.type()) == row.multiplanar);
        const auto start_with = [&node](const std::string& format) {
            CHECK(node.set_format(format) == format);
            return node.try_to_start();
        };
        CHECK(start_with(row.fourcc + "/320x240") == row.mismatch);
        if (!row.unsuitable.empty()) CHECK(start_with(row.unsuitable + "/328x240") == row.mismatch);

        v4l2_format wanted{node.type()};
        wanted.fmt.pix = {.width = 328, .height = 240, .pixelformat = fourcc_of(row.fourcc)};
        const auto got = node.ask(VIDIOC_S_FMT, wanted).fmt;
        CHECK((row.multiplanar ? got.pix_mp.plane_fmt[0].bytesperline : got.pix.bytesperline) ==
              row.stride);
        const Frame frame = node.capture(MMAP);
        CHECK(std::set(frame.bytes.begin(), frame.bytes.end()).size() > 16);
    }
}

TEST_CASE("A clone's pads replace and convert codes as their driver does",
          "[import][profiles][preload]") {
    struct Row {
        ReceiverChain chain;
        std::string for_sink, sink_takes, for_source, source_takes;
    };
    const Row rows[] = {
        {{"unicam", "Y8_1X8", "rx"}, "UYVY8_2X8", "YUYV8_1X16", "Y8_1X8", "YUYV8_1X16"},
        {{"rp1-cfe", "Y8_1X8", "csi2"}, "Y10_1X10", "Y10_1X10", "Y12_1X12", "Y10_1X10"},
        {{"rp1-cfe", "Y8_1X8", "csi2"}, "SGRBG8_1X8", "SGRBG8_1X8", "SGRBG16_1X16", "SGRBG16_1X16"},
        {{"mxc-isi", "Y8_1X8", "mxc_isi.0"}, "YUYV8_2X8", "UYVY8_1X16", "UYVY8_1X16", "YUV8_1X24"},
        {{"rcar_vin", "Y8_1X8", "rx"}, "Y12_1X12", "RGB888_1X24", "Y8_1X8", "RGB888_1X24"},
        {{"rzg2l_cru", "UYVY8_1X16", "rx"}, "SRGGB8_1X8", "UYVY8_1X16", "Y8_1X8", "UYVY8_1X16"},
        {{"sun6i-csi", "UYVY8_2X8", "rx"}, "Y8_1X8", "SBGGR8_1X8", "Y8_1X8", "SBGGR8_1X8"},
        {{"j721e-csi2rx", "Y8_1X8", "rx"}, "UYVY8_2X8", "YUYV8_1X16", "Y8_1X8", "YUYV8_1X16"},
    };
    for (const Row& row : rows) {
        CAPTURE(row.chain.driver);
        const Rig rig(row.chain.dump());
        const SubdevNode subdev = rig.subdev(row.chain.subdev);
        CHECK(subdev.set_format({0}, row.for_sink + "/640x480") == row.sink_takes + "/640x480");
        CHECK(subdev.set_format({1}, row.for_source + "/320x240") == row.source_takes + "/640x480");
    }
}

TEST_CASE("The node of a cloned DCMI sets up its pipeline, and has the sensor's controls",
          "[import][profiles][preload]") {
    const Rig rig(ReceiverChain{"stm32-dcmi", "UYVY8_2X8", "rx"}.dump());
    VideoNode node(rig.path("dma"));
    CHECK((node.capabilities() & V4L2_CAP_IO_MC) == 0);
    CHECK(node.set_format("RGBP/160x120") == "RGBP/160x120");
    CHECK(rig.subdev("eye 1-0010").format({0}) == "RGB565_2X8_LE/160x120");
    CHECK(node.capture(MMAP).bytes.size() == size_t{160} * 120 * 2);
    set_control(node, V4L2_CID_POWER_LINE_FREQUENCY, 2);
    CHECK(get_control(rig.subdev("eye 1-0010"), V4L2_CID_POWER_LINE_FREQUENCY) == 2);
}

TEST_CASE("The node of a cloned unicam sets up an HDMI bridge", "[import][profiles][preload]") {
    const Rig rig(R"(Media device information
driver          unicam
- entity 1: tc358743 10-000f (1 pad, 1 link)
    type V4L2 subdev subtype Unknown flags 0
    device node name /dev/v4l-subdev0
    pad0: Source
        [fmt:RGB888_1X24/640x480 field:none colorspace:srgb]
        [dv.detect:BT.656/1120 1280x720p60 (1650x750) stds: flags:]
        [dv.current:BT.656/1120 640x480p59 (800x525) stds:CEA-861,DMT flags:has-cea861-vic]
        -> "unicam-image":0 [ENABLED,IMMUTABLE]
- entity 3: unicam-image (1 pad, 1 link)
    type Node subtype V4L flags 1
    device node name /dev/video0
    pad0: Sink
        <- "tc358743 10-000f":0 [ENABLED,IMMUTABLE]
)");
    VideoNode node(rig.path("unicam-image"));
    node.ask(VIDIOC_S_DV_TIMINGS, node.ask(VIDIOC_QUERY_DV_TIMINGS, v4l2_dv_timings{}));
    CHECK(node.format() == "RGB3/1280x720");
    CHECK(node.set_format("UYVY/320x240") == "UYVY/1280x720");
    CHECK(rig.subdev("tc358743 10-000f").format({0}) == "UYVY8_1X16/1280x720");
    CHECK(node.try_to_start() == 0);
}

}  // namespace subdevsim::test
