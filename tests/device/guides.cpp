// The set-ups of the kernel's admin guide stream on clones of their graphs, and go wrong as they
// would on the hardware. media-ctl copies each source's format to the sink that it feeds.
#include "tests/support/clients.hpp"
#include "tests/support/compliance.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/guide_graphs.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {

namespace {

class GuideBoard : public Rig {
public:
    explicit GuideBoard(const std::string& dump) : Rig(Words{dump}, {"--clock", "free"}) {}

    void link(const std::string& links) const { media_ctl("--links", links); }
    void set(const std::string& formats) const { media_ctl("--set-v4l2", formats); }

    void route(const std::string& routes) const { media_ctl("--set-routes", routes); }
    Outcome try_link(const std::string& links) const {
        return Client(trixie, "media-ctl").attempt({"-d", media_path(), "--links", links});
    }

private:
    void media_ctl(const std::string& option, const std::string& argument) const {
        Client(trixie, "media-ctl")({"-d", media_path(), option, argument});
    }
};

// The bytes of a frame, which must show a picture.
size_t picture_bytes(VideoNode& node) {
    const Frame frame = node.capture();
    CHECK(std::set(frame.bytes.begin(), frame.bytes.end()).size() > 16);
    return frame.bytes.size();
}

// An IPU6 after boot, whose sensor sends embedded data as a second stream.
constexpr char ipu6_with_embedded_data[] = R"(Media controller API version 6.12.0

Media device information
------------------------
driver          intel-ipu6
model           ipu6
driver version  6.12.0

Device topology
- entity 1: Intel IPU6 ISYS Capture 0 (1 pad, 1 link)
    type Node subtype V4L flags 0
    device node name /dev/video0
  pad0: SINK
    <- "Intel IPU6 CSI2 1":1 []

- entity 5: Intel IPU6 ISYS Capture 1 (1 pad, 1 link)
    type Node subtype V4L flags 0
    device node name /dev/video1
  pad0: SINK
    <- "Intel IPU6 CSI2 1":2 []

- entity 9: Intel IPU6 CSI2 1 (3 pads, 3 links, 1 route)
    type V4L2 subdev subtype Unknown flags 0
    device node name /dev/v4l-subdev0
  routes:
    0/0 -> 1/0 [ACTIVE]
  pad0: SINK
    [stream:0 fmt:SGRBG10_1X10/4096x3072 field:none]
    <- "camera 14-0036":0 [ENABLED,IMMUTABLE]
  pad1: SOURCE
    [stream:0 fmt:SGRBG10_1X10/4096x3072 field:none]
    -> "Intel IPU6 ISYS Capture 0":0 []
  pad2: SOURCE
    -> "Intel IPU6 ISYS Capture 1":0 []

- entity 13: camera 14-0036 (3 pads, 1 link, 2 routes)
    type V4L2 subdev subtype Sensor flags 0
    device node name /dev/v4l-subdev1
  routes:
    1/0 -> 0/0 [ACTIVE,IMMUTABLE]
    2/0 -> 0/1 [ACTIVE]
  pad0: SOURCE
    [stream:0 fmt:SGRBG10_1X10/168x120 field:none]
    [stream:1 fmt:META_8/97x1 field:none]
    -> "Intel IPU6 CSI2 1":0 [ENABLED,IMMUTABLE]
  pad1: SINK,INTERNAL
    [stream:0 fmt:SGRBG10_1X10/168x120 field:none]
  pad2: SINK,INTERNAL
    [stream:0 fmt:META_8/97x1 field:none]
)";

}  // namespace

TEST_CASE("An i.MX6 clone captures from its CSI, in the size of the pad",
          "[guides][preload][clients]") {
    const GuideBoard board(imx6_dump());
    board.link(
        "'camera 1-003c':0->'imx6-mipi-csi2':0[1], 'imx6-mipi-csi2':1->'ipu1_csi0_mux':0[1],"
        "'ipu1_csi0_mux':2->'ipu1_csi0':0[1], 'ipu1_csi0':2->'ipu1_csi0 capture':0[1]");
    board.set(
        "'camera 1-003c':0[fmt:UYVY2X8/320x240], 'imx6-mipi-csi2':1[fmt:UYVY2X8/320x240],"
        "'ipu1_csi0':0[fmt:AYUV32/320x240]");
    const SubdevNode csi = board.subdev("ipu1_csi0");
    CHECK(csi.format({0}) == "UYVY8_2X8/320x240");
    CHECK(csi.format({2}) == "AYUV8_1X32/320x240");

    VideoNode node(board.path("ipu1_csi0 capture"));
    CHECK(node.format() == "UYVY/640x480");
    CHECK(node.formats() == Words{"UYVY", "YUYV", "YU12", "YV12", "422P", "NV12", "NV16"});
    const auto listed = node.ask(VIDIOC_ENUM_FRAMESIZES, v4l2_frmsizeenum{0, V4L2_PIX_FMT_UYVY});
    CHECK(listed.type == V4L2_FRMSIZE_TYPE_DISCRETE);
    CHECK(listed.discrete.width == 320);
    CHECK(node.set_format("RGB3/64x48") == "UYVY/320x240");
    CHECK(picture_bytes(node) == 320 * 240 * 2);

    board.set("'ipu1_csi0':0[crop:(0,0)/160x120], 'ipu1_csi0':0[compose:(0,0)/80x60]");
    CHECK(node.try_to_start() == EPIPE);
    CHECK(node.set_format("YU12/320x240") == "YU12/80x60");
    CHECK(picture_bytes(node) == 80 * 60 * 3 / 2);

    board.set("'ipu1_csi0_mux':1[fmt:SBGGR10/64x48]");
    CHECK(board.subdev("ipu1_csi0_mux").format({2}) == "UYVY8_2X8/320x240");
    csi.set_format({0}, "SBGGR10_1X10/64x48");
    CHECK(csi.format({2}) == "SBGGR10_1X10/64x48");
    CHECK(node.set_format("BG10/64x48") == "BYR2/64x48");
}

TEST_CASE("An i.MX6 clone joins fields, deinterlaces, scales and converts",
          "[guides][preload][clients]") {
    const GuideBoard board(imx6_dump());
    board.link(
        "'decoder 3-0021':0->'ipu1_csi0_mux':1[1], 'ipu1_csi0_mux':2->'ipu1_csi0':0[1],"
        "'ipu1_csi0':1->'ipu1_vdic':0[1], 'ipu1_vdic':2->'ipu1_ic_prp':0[1],"
        "'ipu1_ic_prp':2->'ipu1_ic_prpvf':0[1], 'ipu1_ic_prpvf':1->'ipu1_ic_prpvf capture':0[1]");
    board.set(
        "'decoder 3-0021':0[fmt:UYVY2X8/720x240 field:alternate],"
        "'ipu1_csi0_mux':2[fmt:UYVY2X8/720x480], 'ipu1_csi0':1[fmt:AYUV32/720x480],"
        "'ipu1_vdic':2[fmt:AYUV32/720x480], 'ipu1_ic_prp':2[fmt:AYUV32/720x480],"
        "'ipu1_ic_prpvf':1[fmt:ARGB8888_1X32/240x160]");
    const SubdevNode vdic = board.subdev("ipu1_vdic");
    CHECK(vdic.format({0}) == "AYUV8_1X32/720x480");
    CHECK(vdic.raw_format({0}).field == V4L2_FIELD_SEQ_BT);
    CHECK(vdic.raw_format({2}).field == V4L2_FIELD_NONE);

    VideoNode node(board.path("ipu1_ic_prpvf capture"));
    CHECK(node.set_format("RGB3/640x480") == "RGB3/240x160");
    CHECK(picture_bytes(node) == 240 * 160 * 3);

    const SubdevNode converter = board.subdev("ipu1_ic_prpvf");
    converter.set_format({0}, "AYUV8_1X32/1280x960");
    CHECK(converter.format({1}) == "AYUV8_1X32/1024x960");
}

TEST_CASE("A clone's video mux selects one input, and takes its format",
          "[guides][preload][clients]") {
    const GuideBoard board(imx6_dump());
    const SubdevNode mux = board.subdev("ipu1_csi0_mux");
    board.link("'imx6-mipi-csi2':1->'ipu1_csi0_mux':0[1]");
    mux.set_format({0}, "UYVY8_2X8/320x240");
    mux.set_format({1}, "Y8_1X8/64x48");
    const Outcome second = board.try_link("'decoder 3-0021':0->'ipu1_csi0_mux':1[1]");
    CHECK((second.out + second.err).find("(16)") != std::string::npos);
    CHECK(mux.format({2}) == "UYVY8_2X8/320x240");
    board.link(
        "'imx6-mipi-csi2':1->'ipu1_csi0_mux':0[0], 'decoder 3-0021':0->'ipu1_csi0_mux':1[1]");
    CHECK(mux.format({2}) == "Y8_1X8/64x48");
}

TEST_CASE("An i.MX6 clone's nodes inherit their pipeline's controls",
          "[guides][preload][clients]") {
    const GuideBoard board(imx6_dump());
    const VideoNode node(board.path("ipu1_ic_prpvf capture"));
    CHECK(control_range(node, V4L2_CID_ROTATE) == "0..270/90=0");
    CHECK(control_range(node, V4L2_CID_DEINTERLACING_MODE) == "0..3/1=3");
    Client(trixie,
           "v4l2-ctl")({"-d", board.path("ipu1_ic_prpvf capture"), "-c",
                        "horizontal_flip=1,vertical_flip=1,rotate=180,deinterlacing_mode=1"});
    CHECK(get_control(board.subdev("ipu1_ic_prpvf"), V4L2_CID_HFLIP) == 1);
    CHECK(get_control(board.subdev("ipu1_ic_prpvf"), V4L2_CID_ROTATE) == 180);
    CHECK(get_control(board.subdev("ipu1_vdic"), V4L2_CID_DEINTERLACING_MODE) == 1);
    CHECK(get_control(board.subdev("camera 1-003c"), V4L2_CID_HFLIP) == 0);
    CHECK(VideoNode(board.path("ipu1_csi0 capture"))
              .call(VIDIOC_G_CTRL, v4l2_control{V4L2_CID_ROTATE}) == EINVAL);
}

TEST_CASE("An i.MX7 clone only asks whether both sides are YUV", "[guides][preload][clients]") {
    const GuideBoard board(imx7_dump());
    board.link(
        "'camera 1-0036':0->'csis-30750000.mipi-csi':0[1],"
        "'csis-30750000.mipi-csi':1->'csi-mux':1[1]");
    board.set(
        "'camera 1-0036':0[fmt:SBGGR10/160x120], 'csi-mux':1[fmt:SBGGR10/160x120],"
        "'csi-mux':2[fmt:SBGGR10/160x120]");
    VideoNode node(board.path("csi capture"));
    CHECK(node.set_format("NV12/160x120") == "UYVY/160x120");
    CHECK(node.try_to_start() == EPIPE);
    node.set_format("RG10/160x120");
    CHECK(node.try_to_start() == 0);
    node.set_format("BG10/160x120");
    CHECK(picture_bytes(node) == 160 * 120 * 2);

    const SubdevNode receiver = board.subdev("csis-30750000.mipi-csi");
    CHECK(receiver.set_format({0}, "UYVY8_2X8/64x48") == "UYVY8_1X16/64x48");
    receiver.set_format({0}, "BGR888_1X24/64x48");
    CHECK(receiver.set_format({1}, "Y8_1X8/32x24") == "RGB888_1X24/64x48");
}

TEST_CASE("A CIO2 clone packs its own way, and gives EINVAL for a mismatch",
          "[guides][preload][clients]") {
    // Under another name the node is no longer the simulated driver's, and the profile serves.
    const std::string name = GENERATE("ipu3-cio2 0", "dma");
    const GuideBoard board(cio2_dump(name));
    board.link("'camera 10-0036':0->'ipu3-csi2 0':0[1]");
    board.set("'camera 10-0036':0[fmt:SGRBG10/160x120], 'ipu3-csi2 0':1[fmt:SGRBG10/160x120]");
    VideoNode node(board.path(name));
    CHECK(node.type() == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE);
    node.set_format("ip3b/160x120");
    node.allocate(2);
    node.queue(0);
    CHECK(node.stream_on() == EINVAL);
    node.stop();
    CHECK(node.set_format("BA10/160x120") == "ip3G/160x120");
    CHECK(picture_bytes(node) == 256 * 120);
}

TEST_CASE("An IPU6 clone aligns its lines to 64 bytes", "[guides][preload][clients]") {
    const GuideBoard board(ipu6_dump());
    VideoNode node(board.path("Intel IPU6 ISYS Capture 0"));
    CHECK(node.try_to_start() == ENOLINK);
    board.link("'Intel IPU6 CSI2 0':1->'Intel IPU6 ISYS Capture 0':0[1]");
    board.set("'camera 3-0036':0[fmt:SBGGR10/168x120], 'Intel IPU6 CSI2 0':1[fmt:Y8/32x24]");
    CHECK(board.subdev("Intel IPU6 CSI2 0").format({1}) == "SBGGR10_1X10/168x120");
    node.set_format("BA10/168x120");
    CHECK(node.try_to_start() == EPIPE);
    node.set_format("BG10/168x120");
    CHECK(node.raw_format().fmt.pix.bytesperline == 384);
    CHECK(node.raw_format().fmt.pix.sizeimage == 384 * 120 + 1024);
    CHECK(picture_bytes(node) == 384 * 120);
    node.set_format("BG10/1024x120");
    CHECK(node.raw_format().fmt.pix.sizeimage == 2048 * 121);
    node.set_format("pBAA/168x120");
    CHECK(node.raw_format().fmt.pix.bytesperline == 256);
    CHECK(node.try_to_start() == 0);
}

TEST_CASE("An IPU6 clone's nodes capture images or embedded data", "[guides][preload][clients]") {
    constexpr u32 meta = V4L2_BUF_TYPE_META_CAPTURE;
    const GuideBoard board(ipu6_with_embedded_data);
    board.link(
        "'Intel IPU6 CSI2 1':1->'Intel IPU6 ISYS Capture 0':0[1],"
        "'Intel IPU6 CSI2 1':2->'Intel IPU6 ISYS Capture 1':0[1]");
    board.route("'Intel IPU6 CSI2 1' [0/0->1/0[1],0/1->2/1[1]]");
    board.set(
        "'Intel IPU6 CSI2 1':0/0[fmt:SGRBG10/168x120], 'Intel IPU6 CSI2 1':0/1[fmt:META_8/97x1],"
        "'Intel IPU6 CSI2 1':1/0[fmt:SGRBG10/168x120], 'Intel IPU6 CSI2 1':2/1[fmt:META_8/97x1]");
    const std::string data_path = board.path("Intel IPU6 ISYS Capture 1");
    VideoNode image(board.path("Intel IPU6 ISYS Capture 0"));
    VideoNode data(data_path);
    CHECK((data.capabilities() & V4L2_CAP_META_CAPTURE) != 0);
    CHECK(data.enumerate(VIDIOC_ENUM_FMT, v4l2_fmtdesc{0, meta}).size() == 4);

    image.set_format("BA10/168x120");
    data.set_format("BG10/64x48");
    Client(trixie, "v4l2-ctl")({"-d", data_path, "--set-fmt-meta", "MET8"});
    CHECK(data.ask(VIDIOC_G_FMT, v4l2_format{meta}).fmt.meta.buffersize == 128 + 1024);
    CHECK(data.format() == "BG10/64x48");

    data.allocate(2);
    CHECK(data.call(VIDIOC_REQBUFS, v4l2_requestbuffers{2, meta, MMAP}) == EBUSY);
    data.allocate(0);
    CHECK(data.call(VIDIOC_REQBUFS, v4l2_requestbuffers{2, V4L2_BUF_TYPE_META_OUTPUT, MMAP}) ==
          EINVAL);
    data.ask(VIDIOC_REQBUFS, v4l2_requestbuffers{2, meta, MMAP});
    CHECK(data.stream_on() == EINVAL);
    v4l2_buffer buffer{0, meta};
    buffer.memory = MMAP;
    data.ask(VIDIOC_QBUF, buffer);
    data.ask(VIDIOC_STREAMON, meta);
    CHECK(picture_bytes(image) == 384 * 120);
    CHECK(data.ask(VIDIOC_DQBUF, buffer).bytesused == 128);
    data.ask(VIDIOC_STREAMOFF, meta);
    data.ask(VIDIOC_REQBUFS, v4l2_requestbuffers{0, meta, MMAP});

    Compliance({"-d", data_path}).check_clean();
}

TEST_CASE("An rkisp1 clone crops three times and scales", "[guides][preload][clients]") {
    const GuideBoard board(rkisp1_dump());
    board.set(
        "'camera 4-0010':0[fmt:SRGGB10/164x124],"
        "'rkisp1_isp':0[fmt:SRGGB10/164x124 crop:(0,0)/160x120],"
        "'rkisp1_isp':2[fmt:YUYV8_2X8/160x120 crop:(0,0)/150x110],"
        "'rkisp1_resizer_selfpath':0[fmt:YUYV8_2X8/150x110 crop:(30,40)/140x100],"
        "'rkisp1_resizer_selfpath':1[fmt:YUYV8_2X8/90x80]");
    CHECK(board.subdev("rkisp1_isp").format({2}) == "YUYV8_2X8/150x110");
    VideoNode node(board.path("rkisp1_selfpath"));
    CHECK(node.type() == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE);
    CHECK(node.set_format("RG10/90x80") == "YUYV/90x80");
    node.set_format("422P/90x80");
    CHECK(picture_bytes(node) == 90 * 80 * 2);

    node.set_format("NV12/90x80");
    CHECK(node.try_to_start() == EPIPE);
    board.set("'rkisp1_resizer_selfpath':1[fmt:YUYV8_1_5X8/90x80]");
    CHECK(picture_bytes(node) == 90 * 80 * 3 / 2);
    CHECK(VideoNode(board.path("rkisp1_stats")).formats() == Words{"RK1S"});
}

TEST_CASE("A CAMSS clone dumps raw frames, and scales and crops YUV",
          "[guides][preload][clients]") {
    const GuideBoard board(camss_dump());
    const auto send = [&](const std::string& format) {
        board.set(
            fmt::format("'camera 1-0076':0[fmt:{0}], 'msm_csiphy0':1[fmt:{0}],"
                        "'msm_csid0':1[fmt:{0}], 'msm_ispif0':1[fmt:{0}]",
                        format));
    };
    board.link(
        "'msm_csiphy0':1->'msm_csid0':0[1], 'msm_csid0':1->'msm_ispif0':0[1],"
        "'msm_ispif0':1->'msm_vfe0_rdi0':0[1]");
    send("SRGGB10/160x120");
    VideoNode raw(board.path("msm_vfe0_video0"));
    CHECK(raw.type() == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE);
    CHECK(raw.set_format("RG10/160x120") == "UYVY/160x120");
    CHECK(raw.try_to_start() == EPIPE);
    raw.set_format("pRAA/160x120");
    CHECK(picture_bytes(raw) == 200 * 120);

    board.link("'msm_ispif0':1->'msm_vfe0_rdi0':0[0], 'msm_ispif0':1->'msm_vfe0_pix':0[1]");
    send("UYVY8_1X16/320x240");
    board.set(
        "'msm_vfe0_pix':0[compose:(0,0)/160x120],"
        "'msm_vfe0_pix':1[fmt:UYVY8_1_5X8/160x120 crop:(16,16)/96x64]");
    VideoNode scaled(board.path("msm_vfe0_video3"));
    scaled.set_format("NV12/96x64");
    CHECK(picture_bytes(scaled) == 96 * 64 * 3 / 2);
}

TEST_CASE("A CAMSS clone's sinks fall back to the code of their kernel", "[guides][preload]") {
    for (const auto& [version, code] :
         {std::pair{"6.6.0", "UYVY8_2X8"}, std::pair{"6.12.0", "UYVY8_1X16"}}) {
        const GuideBoard board(camss_dump(version, code));
        CHECK(board.subdev("msm_vfe0_pix").set_format({0}, "YUYV8_1_5X8/64x48") ==
              fmt::format("{}/64x48", code));
    }
}

}  // namespace subdevsim::test
