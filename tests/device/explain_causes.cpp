// Which of the possible mends `explain` chooses, and what it says when it has none.
#include "tests/support/explanations.hpp"
#include "tests/support/guide_graphs.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {
namespace {

// A dump of "camera", "block 1" and so on, and the node "frames", in a row. The states are those of
// the sub-devices' pads, from the camera down.
std::string dump_of_row(const Words& states) {
    const size_t blocks = states.size() / 2;
    const auto name = [&](size_t index) {
        return index == 0 ? "camera" : index > blocks ? "frames" : fmt::format("block {}", index);
    };
    const auto sink = [&](size_t index) {
        return fmt::format("        <- \"{}\":{} [ENABLED]\n", name(index - 1), index > 1 ? 1 : 0);
    };
    std::string dump;
    for (size_t i = 0; i <= blocks; ++i) {
        dump += fmt::format(
            "- entity {}: {} ({})\n    type V4L2 subdev subtype {} flags 0\n"
            "    device node name /dev/v4l-subdev{}\n",
            i + 1, name(i), i ? "2 pads, 2 links" : "1 pad, 1 link", i ? "Unknown" : "Sensor", i);
        if (i > 0)
            dump += fmt::format("    pad0: Sink\n        [{}]\n{}", states[2 * i - 1], sink(i));
        dump += fmt::format("    pad{}: Source\n        [{}]\n        -> \"{}\":0 [ENABLED]\n",
                            i ? 1 : 0, states[2 * i], name(i + 1));
    }
    return dump + fmt::format(
                      "- entity {}: frames (1 pad, 1 link)\n    type Node subtype V4L flags 0\n"
                      "    device node name /dev/video0\n    pad0: Sink\n{}",
                      blocks + 2, sink(blocks + 1));
}

// Follows the advice for the first node that has any, and returns it without the commands' devices.
Explained mended(const Rig& rig) {
    const std::string text = rig.tell({"explain"});
    INFO(text);
    for (Explained node : parse_explanation(text)) {
        if (node.commands.empty()) continue;
        run_commands(node.commands);
        CHECK(verdict_of(node.path) == "would start");
        for (std::string& command : node.commands) command.erase(0, command.find(" -", 12) + 1);
        return node;
    }
    FAIL("there are no commands");
    return {};
}

}  // namespace

TEST_CASE("explain mends a field that is all that differs", "[explain][library][clients]") {
    const std::string format = "fmt:YUYV8_2X8/64x48";
    const std::string field = GENERATE("", " field:interlaced", " field:seq-bt");
    const Rig rig(dump_of_row({format + " field:none", format + field, format + field}));
    const Explained advice = mended(rig);
    CHECK(advice.commands.size() == 1);
    CHECK_THAT(advice.commands.at(0), Has(" field:"));
    CHECK(VideoNode(rig.path("frames")).capture().bytes.size() == size_t{64} * 48 * 2);
}

TEST_CASE("explain gives a block that develops Bayer data nothing else",
          "[explain][library][clients]") {
    const std::string wrong =
        GENERATE("fmt:YUYV8_2X8/64x48 field:none", "fmt:RGB565_2X8_LE/96x64 field:none");
    const std::string raw = "fmt:SGBRG10_1X10/96x64 field:none";
    const std::string developed = "fmt:RGB888_1X24/96x64 field:none";
    const std::string at_camera = "-V '\"camera\":0[fmt:SGBRG10_1X10/96x64]'";
    SECTION("next to the sensor") {
        const Explained advice = mended(Rig(dump_of_row({wrong, raw, developed})));
        CHECK(advice.commands == Words{at_camera});
        CHECK_THAT(advice.remarks, Has("cannot know what the real driver") && Has("\"camera\""));
    }
    SECTION("behind a bridge, which cannot make Bayer data either") {
        CHECK(mended(Rig(dump_of_row({wrong, wrong, wrong, raw, developed}))).commands ==
              Words{at_camera});
    }
}

TEST_CASE("explain goes to the cause", "[explain][library][clients]") {
    SECTION("a sensor's size") {
        const Rig rig("scaling");
        rig.subdev("Sensor").set_format({0}, "SGRBG8_1X8/642x482");
        const Explained advice = mended(rig);
        CHECK(advice.commands == Words{"-V '\"Sensor\":0[fmt:SGRBG8_1X8/2048x1536]'"});
        CHECK_THAT(advice.remarks, !Has("cannot know"));

        // The other way that it names works too.
        rig.subdev("Sensor").set_format({0}, "SGRBG8_1X8/642x482");
        const std::string lead = "or, to keep SGRBG8_1X8/642x482 on \"Sensor\": ";
        REQUIRE_THAT(advice.remarks, Has(lead));
        run_commands({advice.remarks.substr(advice.remarks.find(lead) + lead.size())});
        CHECK(VideoNode(rig.path("Capture")).format() == "GRBG/640x480");
        CHECK(verdict_of(rig.path("Capture")) == "would start");
    }
    SECTION("a crop left behind") {
        const Rig rig("selections");
        rig.subdev("Cropper").set_selection({0}, CROP, "(8,8)/320x240");
        CHECK(mended(rig).commands == Words{"-V '\"Cropper\":0[crop:(0,0)/640x480]'"});
    }
    SECTION("a crop left behind in a dump") {
        const std::string whole = "fmt:UYVY8_1X16/96x64 field:none";
        const Rig rig(dump_of_row({whole, whole + " crop.bounds:(0,0)/96x64 crop:(0,0)/32x24",
                                   "fmt:UYVY8_1X16/32x24 field:none", whole, whole}));
        CHECK(mended(rig).commands == Words{"-V '\"block 1\":0[crop:(0,0)/96x64]'"});
    }
    SECTION("a receiver that never got a raw sensor's format") {
        const std::string unset = "fmt:UYVY8_1X16/64x48 field:none";
        const Rig rig(dump_of_row({"fmt:SRGGB10_1X10/96x64 field:none", unset, unset}));
        CHECK(mended(rig).commands ==
              Words{"-V '\"block 1\":0[fmt:SRGGB10_1X10/96x64]'",
                    "--set-fmt-video width=96,height=64,pixelformat='RG10'"});
    }
    SECTION("a receiver with another Bayer order, which no sensor changes") {
        const std::string unset = "fmt:SGRBG10_1X10/64x48 field:none";
        const Rig rig(dump_of_row({"fmt:SBGGR10_1X10/64x48 field:none", unset, unset}));
        CHECK(mended(rig).commands.at(0) == "-V '\"block 1\":0[fmt:SBGGR10_1X10/64x48]'");
    }
    SECTION("a pipeline that nobody has set up") {
        const Rig rig(imx6_dump());
        const std::string format = rig.subdev("decoder 3-0021").format({0});
        mended(rig);
        CHECK(rig.subdev("decoder 3-0021").format({0}) == format);
    }
    SECTION("a new route, which converts nothing") {
        const Rig rig(ipu6_dump());
        run_commands(parse_explanation(rig.tell({"explain"})).at(1).commands);
        CHECK(rig.subdev("Intel IPU6 CSI2 0").format({2}) ==
              rig.subdev("camera 3-0036").format({0}));
    }
    SECTION("a second link into one sink") {
        const Rig rig("vimc");
        mended(rig);
        REQUIRE(rig.media().setup_link("RGB/YUV Input:0", "Scaler:0", MEDIA_LNK_FL_ENABLED) == 0);
        rig.subdev("RGB/YUV Input").set_format({0}, "RGB888_1X24/64x48");
        CHECK(mended(rig).commands == Words{"-l '\"RGB/YUV Input\":0->\"Scaler\":0[0]'"});
    }
    SECTION("a missing route") {
        const Rig rig(small_serdes());
        const std::string routes = rig.subdev("Deserializer").routes();
        REQUIRE(rig.subdev("Deserializer").set_routes("0/0->4/0 1/0->4/1") == 0);
        CHECK(mended(rig).commands.size() == 1);
        CHECK(rig.subdev("Deserializer").routes() == routes);
    }
}

TEST_CASE("explain gives no command that a running stream would refuse", "[explain][library]") {
    const Rig rig(small_serdes());
    REQUIRE(rig.subdev("CSI-2 RX").set_routes("0/0->1/0") == 0);
    VideoNode first(rig.path("Capture 0"));
    first.start();
    const Explained second = parse_explanation(rig.tell({"explain"})).at(1);
    CHECK(second.commands.empty());
    CHECK_THAT(second.remarks, Has("found no links, routes or formats") && Has("is streaming"));
}

TEST_CASE("explain says why a bridge would send no frames", "[explain][library]") {
    const Rig rig("hdmi");
    rig.tell({"scene", "signal=none"});
    const Explained node = parse_explanation(rig.tell({"explain"})).at(0);
    CHECK_THAT(node.headline, Has("would start"));
    CHECK_THAT(node.remarks, Has("but it gets no frames: ") && Has("signal"));
}

TEST_CASE("explain limits its work on a very large board", "[explain][library]") {
    constexpr int blocks = 998;
    const bool only_sensor_is_wrong = GENERATE(true, false);
    std::string yaml =
        "version: 1\nentities:\n  - {name: e0, type: sensor, format: Y8_1X8/64x64}\n";
    std::string links = "links:\n";
    for (int i = 1; i <= blocks + 1; ++i) {
        const int width = only_sensor_is_wrong ? 32 : 32 + 2 * (i % 8);
        yaml += i <= blocks
                    ? fmt::format("  - {{name: e{}, type: scaler, format: Y8_1X8/{}x32{}}}\n", i,
                                  width, i > 200 ? ", node: none" : "")
                    : fmt::format("  - {{name: e{}, type: capture, format: GREY/32x32}}\n", i);
        links += fmt::format("  - {{from: \"e{}:{}\", to: \"e{}:0\", flags: [enabled]}}\n", i - 1,
                             i > 1 ? 1 : 0, i);
    }
    const Rig rig(yaml + links);
    const Explained advice = parse_explanation(rig.tell({"explain"})).at(0);
    if (only_sensor_is_wrong) {
        CHECK(advice.commands.size() == 1);
    } else {
        CHECK(advice.commands.size() > 10);
        CHECK_THAT(advice.remarks, Has("run explain again"));
    }
}

}  // namespace subdevsim::test
