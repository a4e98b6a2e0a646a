// A clone refuses only what its dump rules out, and uses what is known of its driver and sensor.
#include "tests/support/clients.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/dump_sketch.hpp"
#include "tests/support/raster.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/texts.hpp"

namespace subdevsim::test {

namespace {

constexpr char wired[] = "ENABLED,IMMUTABLE";

std::string sensor_on_node(const std::string& format, const std::string& driver = "acme",
                           const std::string& sensor = "eye 1-0010") {
    return DumpSketch{
        driver, "6.6.0", {{sensor, {}, {format}}, {"dma", {""}}}, {{sensor, 0, "dma", 0, wired}}}
        .text();
}

std::string through_block(const std::string& sent, const std::string& sink,
                          const std::string& source, const std::string& driver = "acme",
                          const char* link = wired) {
    return DumpSketch{driver,
                      "6.6.0",
                      {{"eye 1-0010", {}, {sent}}, {"block", {sink}, {source}}, {"dma", {""}}},
                      {{"eye 1-0010", 0, "block", 0, link}, {"block", 1, "dma", 0, wired}}}
        .text();
}

std::string imported_board(const std::string& dump) {
    return output_of({subdevsim_path, "import", "-"}, {.input = dump});
}

// What a command prints on a clone of the paste, with the node numbers that only `run` keeps.
std::string on_clone(const std::string& paste, const std::string& program, const Words& arguments) {
    const TempFolder folder;
    return output_of(Words{subdevsim_path, "run", "-b", folder.write("paste", paste), "--"} +
                     Client(trixie, program).command(arguments));
}

}  // namespace

TEST_CASE("An unknown driver's node takes what could come from its code, with right pixels",
          "[import][preload]") {
    const TempFolder folder;
    write_png(folder / "scene.png", 64, 48, gradient);
    const std::map<std::string, Words> fourccs{{"UYVY8_1X16", {"YUYV", "NV12"}},
                                               {"YUV8_1X24", {"YUYV", "YU12"}},
                                               {"VYYUYY8_1X24", {"NV12", "RGB3"}},
                                               {"RGB888_1X24", {"BGR3", "XR24"}},
                                               {"SBGGR10_1X10", {"pBAA", "BA81"}}};
    for (const auto& [code, names] : fourccs) {
        const Rig rig(Words{sensor_on_node(code + "/64x48 field:none")},
                      {"--clock", "free", "--scene", "file=" + folder / "scene.png"});
        VideoNode node(rig.path("dma"));
        for (const std::string& name : names) {
            CAPTURE(code, name);
            REQUIRE(node.set_format(name + "/64x48") == name + "/64x48");
            CHECK(Raster::capture(node).distance_to(gradient, 2) < 6);
        }
    }
}

TEST_CASE("An unknown driver's node refuses another family, order or size", "[import]") {
    const Rig rig(sensor_on_node("SBGGR10_1X10/64x48 field:none"));
    VideoNode node(rig.path("dma"));
    for (const char* format : {"RG10/64x48", "YUYV/64x48", "BG10/32x24"}) {
        REQUIRE(node.set_format(format) == format);
        CHECK(node.try_to_start() == EPIPE);
    }
    REQUIRE(node.set_format("ip3b/64x48") == "ip3b/64x48");
    CHECK(node.capture().bytes.size() == size_t{96} * 48);  // 25 pixels in 32 bytes

    rig.subdev("eye 1-0010").set_format({0}, "JPEG_1X8/64x48");
    REQUIRE(node.set_format("JPEG/64x48") == "JPEG/64x48");
    const std::vector<u8> jpeg = node.capture().bytes;
    CHECK(std::vector(jpeg.begin(), jpeg.begin() + 2) == std::vector<u8>{0xff, 0xd8});
}

TEST_CASE("A crop on a clone's source pad governs its size, unless a scaler follows", "[import]") {
    const std::string whole = " field:none crop.bounds:(0,0)/128x72 crop:(0,0)/128x72";
    const std::string raw = "SRGGB10_1X10/128x72";
    for (const auto& [source, expected] : {std::pair{"128x72", "100x60"}, {"64x36", "128x72"}}) {
        const Rig rig(through_block(raw + " field:none", raw + whole,
                                    std::string("YUYV8_2X8/") + source + whole));
        const SubdevNode block = rig.subdev("block");
        block.set_selection({1}, CROP, "(0,0)/100x60");
        CHECK(block.set_format({1}, "YUYV8_2X8/128x72") == std::string("YUYV8_2X8/") + expected);
        VideoNode node(rig.path("dma"));
        node.set_format(std::string("YUYV/") + expected);
        CHECK(node.try_to_start() == 0);
    }
}

TEST_CASE("A pad with no printed format takes one, and never fails its link", "[import]") {
    const std::string raw = "SRGGB10_1X10/64x48 field:none";
    const Rig rig(through_block(raw, "", raw));
    const SubdevNode block = rig.subdev("block");
    CHECK(!block.has_stream({0}));
    CHECK(block.set_format({0}, "SRGGB10_1X10/64x48") == "SRGGB10_1X10/64x48");
    rig.subdev("eye 1-0010").set_format({0}, "SRGGB10_1X10/32x24");
    CHECK(VideoNode(rig.path("dma")).try_to_start() == 0);
}

TEST_CASE("A clone's node keeps interlaced fields, and weaves alternate ones", "[import]") {
    for (const char* sent :
         {"UYVY8_2X8/72x48 field:interlaced", "UYVY8_2X8/72x24 field:alternate"}) {
        const Rig rig(sensor_on_node(sent));
        VideoNode node(rig.path("dma"));
        v4l2_format format = node.raw_format();
        CHECK(format.fmt.pix.field != V4L2_FIELD_NONE);
        format.fmt.pix.height = 48;
        format.fmt.pix.field = V4L2_FIELD_INTERLACED;
        CHECK(node.ask(VIDIOC_S_FMT, format).fmt.pix.field == V4L2_FIELD_INTERLACED);
        CHECK(node.capture().bytes.size() == size_t{72} * 48 * 2);
    }
}

TEST_CASE("A clone's node with no pads opens, and has nothing to stream", "[import]") {
    const Rig rig(sensor_on_node("UYVY8_1X16/64x48 field:none") +
                  "- entity 9: luma (0 pad, 0 link)\ntype Node subtype V4L flags 0\n"
                  "device node name /dev/video1\n");
    VideoNode luma(rig.path("luma"));
    CHECK((luma.capabilities() & V4L2_CAP_VIDEO_CAPTURE) != 0);
    CHECK(rig.media().entity("luma").pads == 0);
    CHECK(luma.try_to_start() == EPIPE);
    CHECK_THAT(rig.attempt({"explain"}).out, Has("\"dma\"") && Has("has no pad"));
    CHECK_THAT(rig.tell({"status"}), Has("luma"));
}

TEST_CASE("A crossbar with hidden routes minds only the input that a stream uses", "[import]") {
    const std::string yuv = "UYVY8_1X16/64x48 field:none";
    const std::string other = "UYVY8_1X16/32x24 field:none";
    const std::string dump = DumpSketch{
        "acme",
        "6.6.0",
        {{"eye 1-0010", {}, {yuv}},
         {"idle 2-0010", {}, {"Y8_1X8/16x16 field:none"}},
         {"xbar", {yuv, yuv, other}, {yuv, other}},
         {"pipe", {yuv}, {yuv}},
         {"dma", {""}}},
        {{"eye 1-0010", 0, "xbar", 0, wired},
         {"idle 2-0010", 0, "xbar", 2, wired},
         {"xbar", 3, "dma", 0, wired},
         {"xbar", 4, "pipe", 0,
          wired}}}.text();
    const Rig rig(replaced(dump, "pad1: SINK", "pad1: SINK,MUST_CONNECT"));
    CHECK(VideoNode(rig.path("dma")).try_to_start() == 0);
    rig.subdev("eye 1-0010").set_format({0}, "UYVY8_1X16/32x24");
    CHECK(VideoNode(rig.path("dma")).try_to_start() == EPIPE);
}

TEST_CASE("A disabled link gives ENOLINK if the dump is too old to show MUST_CONNECT", "[import]") {
    const std::string yuv = "UYVY8_1X16/64x48 field:none";
    const std::string dump = through_block(yuv, yuv, yuv, "acme", "");
    for (const bool old : {false, true}) {
        const Rig rig(old ? replaced(replaced(dump, "SINK", "Sink"), "SOURCE", "Source") : dump);
        CHECK(VideoNode(rig.path("dma")).try_to_start() == (old ? ENOLINK : EPIPE));
    }
}

TEST_CASE("A clone has the media node that its paste names, and unknown flags",
          "[import][preload][clients]") {
    const std::string dump =
        replaced(sensor_on_node("UYVY8_1X16/64x48 field:none"), "V4L flags 0", "V4L flags 11");
    for (const std::string& paste : {"$ media-ctl -p -d /dev/media3\n" + dump,
                                     "/dev/media0 is a codec.\n# media-ctl -d 3 -p\n" + dump,
                                     dump + "Then:\n$ media-ctl -d /dev/media3 -l '1:0->3:0[1]'\n"})
        CHECK_THAT(on_clone(paste, "media-ctl", {"-d", "/dev/media3", "-p"}), Has("V4L flags 11"));
    for (const char* command : {"media-ctl -pd3\n", "media-ctl -d  '3' -p\n",
                                "media-ctl -d /dev/media0 -r; media-ctl --device=3 -p\n"})
        CHECK_THAT(imported_board(command + dump), Has("node: media3"));
    CHECK_THAT(on_clone(dump, "v4l2-ctl", {"-z", "platform:acme", "-d", "dma", "-V"}),
               Has("64/48"));
}

TEST_CASE("A profile serves a graph whose entities have other names", "[import]") {
    const std::string yuv = "UYVY8_2X8/64x48 field:none";
    const Rig camss(through_block(yuv, yuv, yuv, "qcom-camss"));
    CHECK(camss.subdev("block").set_format({0}, "YUYV8_1_5X8/64x48") == "UYVY8_2X8/64x48");
    VideoNode planes(camss.path("dma"));
    REQUIRE(planes.set_format("NV12/64x48") == "NV12/64x48");
    CHECK(planes.try_to_start() == 0);
}

TEST_CASE("A pad whose code its profile lacks falls back on that code", "[import]") {
    const std::string yuv = "UYVY8_1X16/64x48 field:none";
    const Rig rig(through_block(yuv, yuv, yuv, "qcom-camss"));
    CHECK(rig.subdev("block").set_format({0}, "YUYV8_1_5X8/64x48") == "UYVY8_1X16/64x48");
}

TEST_CASE("A profile gives the errno of a mismatch, and the board marks it", "[import]") {
    const std::string dump = sensor_on_node("SGBRG10_1X10/128x96 field:none", "unicam");
    CHECK_THAT(imported_board(dump), Has("mismatch: EINVAL  # profile") &&
                                         Has("format: SGBRG10_1X10/128x96 field:none\n"));
    const Rig unicam(Words{dump});
    VideoNode node(unicam.path("dma"));
    node.set_format("GB10/64x48");
    CHECK(node.try_to_start() == EINVAL);
}

TEST_CASE("An unknown sensor has the usual controls, and libcamera lists it",
          "[import][preload][clients]") {
    const std::string yuv = "UYVY8_2X8/64x48 field:none";
    const std::string dump = through_block(yuv, yuv, yuv, "imx7-csi");
    CHECK_THAT(on_clone(dump, "cam", {"-c1", "-C2"}), Has("seq: 000001 bytesused: 6144"));

    const TempFolder folder;
    write_png(folder / "scene.png", 64, 48, gradient);
    const Rig rig(Words{dump}, {"--scene", "file=" + folder / "scene.png"});
    const SubdevNode sensor = rig.subdev("eye 1-0010");
    CHECK(set_control(sensor, V4L2_CID_VBLANK, 900) == 900);
    set_control(sensor, V4L2_CID_HFLIP, 1);
    VideoNode node(rig.path("dma"));
    CHECK(Raster::capture(node).distance_to([](double x, double y) { return gradient(63 - x, y); },
                                            2) < 6);
    set_control(sensor, V4L2_CID_EXPOSURE, 12);
    CHECK(Raster::capture(node).distance_to([](double x, double y) { return gradient(63 - x, y); },
                                            2) > 30);
}

TEST_CASE("A known sensor gets its model, with the dump's mode and flips, if that fits",
          "[import]") {
    const Rig rig(sensor_on_node("SBGGR10_1X10/640x480 field:none", "acme", "imx219 10-0010"));
    const SubdevNode sensor = rig.subdev("imx219 10-0010");
    CHECK(sensor.format({0}) == "SBGGR10_1X10/640x480");
    CHECK(get_control(sensor, V4L2_CID_HFLIP) + get_control(sensor, V4L2_CID_VFLIP) == 2);
    CHECK(sensor.set_format({0}, "SBGGR10_1X10/1900x1000") == "SBGGR10_1X10/1920x1080");

    CHECK_THAT(
        imported_board(
            sensor_on_node("SRGGB10_1X10/1280x720 field:none", "acme", "imx219 10-0010")),
        Has("The model of \"imx219 10-0010\" does not fit") && Has("type: generic  # default"));
}

TEST_CASE("A name in a remark of the board stays in its comment", "[import][preload][clients]") {
    const std::pair<std::string, std::string> line_breaks[] = {
        {"\u0085", "\\u0085"}, {"\u2028", "\\u2028"}, {"\u2029", "\\u2029"}};
    for (const auto& [line_break, escape] : line_breaks) {
        const std::string dump = sensor_on_node("SRGGB10_1X10/64x48 field:none", "acme",
                                                "imx219 " + line_break + "key: 1");
        CHECK_THAT(imported_board(dump),
                   Has("# The model of \"imx219 " + escape + "key: 1\" does not fit"));
        CHECK_THAT(on_clone(dump, "media-ctl", {"-p"}), Has("SRGGB10_1X10/64x48"));
    }
}

TEST_CASE("A simulated node loads whatever size the dump gives its link",
          "[import][preload][clients]") {
    for (const std::string size : {"0x0", "4294967295x4294967295"}) {
        const std::string dump =
            replaced(sensor_on_node("SRGGB10_1X10/" + size, "unicam"), "dma", "unicam-image");
        CHECK_THAT(imported_board(dump), Has("type: vc4-unicam-image"));
        CHECK_THAT(on_clone(dump, "media-ctl", {"-p"}), Has(size));
    }
}

TEST_CASE("The dump of a real board's drivers gets those drivers, in its state",
          "[import][preload][clients]") {
    const std::string print = R"(for node in /dev/media[0-9]*; do "$0" -d $node -p; done)";
    const std::string media_ctl = suite_file(trixie, "bin/media-ctl");
    for (const char* board :
         {"rk3399", "rpi4:imx477", "rpi5", "rpi5-downstream", "imx8mp", "ipu3"}) {
        CAPTURE(board);
        CHECK_THAT(imported_board(output_of(
                       {subdevsim_path, "run", "-b", board, "--", "sh", "-ec", print, media_ctl})),
                   !Has("type: generic") && Has("model: "));
    }
    const std::string change =
        R"("$0" -V '"rkisp1_isp":0[fmt:SRGGB8_1X8/640x480 crop:(8,4)/320x240],
        "rkisp1_resizer_mainpath":1[fmt:YUYV8_2X8/160x120]';)";
    const std::string dump = output_of(
        {subdevsim_path, "run", "-b", "rk3399", "--", "sh", "-ec", change + print, media_ctl});
    CHECK_THAT(imported_board(dump), Has("type: rkisp1-isp  # profile") &&
                                         Has("initial_format: YUYV/160x120  # default"));
    CHECK(on_clone(dump, "media-ctl", {"-p"}) == dump);
}

}  // namespace subdevsim::test
