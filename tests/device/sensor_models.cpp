// What each sensor model answers. The figures are those of its Linux driver.
#include "tests/support/compliance.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/model_board.hpp"

namespace subdevsim::test {

namespace {

struct ExpectedMode {
    std::string format, crop;
    s64 pixel_rate;
    std::string hblank, vblank;
    s64 longest_exposure;
};

s64 pixel_rate_of(const SubdevNode& sensor) {
    ControlList list{{number_entry(V4L2_CID_PIXEL_RATE)}};
    REQUIRE(list.call(sensor, VIDIOC_G_EXT_CTRLS) == 0);
    return list.value64(0);
}

void check_modes(const SubdevNode& sensor, const std::vector<ExpectedMode>& modes) {
    for (const ExpectedMode& mode : modes) {
        CAPTURE(mode.format);
        CHECK(sensor.set_format({0}, mode.format) == mode.format);
        CHECK(sensor.selection({0}, CROP) == mode.crop);
        CHECK(pixel_rate_of(sensor) == mode.pixel_rate);
        CHECK(control_range(sensor, V4L2_CID_HBLANK) == mode.hblank);
        CHECK(control_range(sensor, V4L2_CID_VBLANK) == mode.vblank);
        CHECK(query_control(sensor, V4L2_CID_EXPOSURE).maximum == mode.longest_exposure);
    }
}

bool has_control(const SubdevNode& sensor, u32 id) {
    return sensor.call(VIDIOC_QUERYCTRL, v4l2_queryctrl{id}) == 0;
}

Words intervals_of(const SubdevNode& sensor, u32 width, u32 height) {
    uapi::SubdevIntervalEnum query{};
    query.code = MEDIA_BUS_FMT_UYVY8_1X16;
    query.width = width;
    query.height = height;
    query.which = ACTIVE;
    Words intervals;
    for (const auto& entry : sensor.enumerate(VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, query))
        intervals.push_back(text(entry.interval));
    return intervals;
}

}  // namespace

TEST_CASE("The imx219 model answers as the imx219 board's sensor does", "[models]") {
    const Rig rig(Words{model_board("imx219"), "imx219"});
    const auto answers = [](const SubdevNode& sensor) {
        std::string all = sensor.snapshot();
        for (const char* size : {"640x480", "1640x1232", "1920x1080", "3280x2464"}) {
            all += sensor.set_format({0}, std::string("SRGGB8_1X8/") + size) + sensor.snapshot();
            for (const u32 id : {V4L2_CID_EXPOSURE, V4L2_CID_ANALOGUE_GAIN, V4L2_CID_DIGITAL_GAIN,
                                 V4L2_CID_HBLANK, V4L2_CID_VBLANK, V4L2_CID_PIXEL_RATE})
                all += control_range(sensor, id);
        }
        return all;
    };
    CHECK(answers(rig.subdev("Sensor")) == answers(rig.subdev("imx219 1-0010", ACTIVE, 1)));
    CHECK(rig.media().links("Sensor").links.size() == 1);
}

TEST_CASE("imx477 has modes for each depth, and a line length to choose", "[models]") {
    const Rig rig(model_board("imx477"));
    const SubdevNode sensor = rig.subdev("Sensor");
    CHECK(sensor.format({0}) == "SRGGB12_1X12/4056x3040");
    CHECK(sensor.codes({0}) == Words{"SRGGB12_1X12", "SRGGB10_1X10"});
    CHECK(sensor.sizes({0}, MEDIA_BUS_FMT_SRGGB12_1X12).size() == 3);
    CHECK(sensor.sizes({0}, MEDIA_BUS_FMT_SRGGB10_1X10) == Words{"1332x990..1332x990"});
    CHECK(sensor.selection({0}, V4L2_SEL_TGT_NATIVE_SIZE) == "(0,0)/4072x3176");
    CHECK(control_range(sensor, V4L2_CID_ANALOGUE_GAIN) == "0..978/1=0");
    check_modes(sensor, {{"SRGGB12_1X12/4056x3040", "(8,16)/4056x3040", 840'000'000,
                          "19944..65520/1=19944", "460..8380960/1=460", 3478},
                         {"SRGGB12_1X12/2028x1520", "(8,16)/4056x3040", 840'000'000,
                          "10712..65520/1=10712", "128..8382480/1=677", 2175},
                         {"SRGGB12_1X12/2028x1080", "(8,456)/4056x2160", 840'000'000,
                          "10712..65520/1=10712", "238..8382920/1=1117", 2175},
                         {"SRGGB10_1X10/1332x990", "(704,544)/2664x1980", 840'000'000,
                          "5332..65520/1=5332", "60..8383010/1=60", 1028}});

    // Only another mode resets the blanking.
    set_control(sensor, V4L2_CID_HBLANK, 30000);
    set_control(sensor, V4L2_CID_EXPOSURE, 500);
    set_control(sensor, V4L2_CID_VBLANK, 1000);
    CHECK(control_range(sensor, V4L2_CID_EXPOSURE) == "4..1968/1=500");
    CHECK(sensor.set_format({0}, "SRGGB10_1X10/4056x3040") == "SRGGB10_1X10/1332x990");
    sensor.set_format({1}, "SRGGB10_1X10/64x64");
    CHECK(sensor.raw_format({1}).code == 0x7002);
    CHECK(sensor.sizes({1}, 0x7002) == Words{"16384x1..16384x1"});
    CHECK(get_control(sensor, V4L2_CID_HBLANK) == 30000);
    CHECK(get_control(sensor, V4L2_CID_VBLANK) == 1000);
    CHECK(sensor.set_format({0}, "SRGGB12_1X12/1332x990") == "SRGGB12_1X12/2028x1080");
    CHECK(get_control(sensor, V4L2_CID_HBLANK) == 10712);

    const SubdevNode trial = rig.subdev("Sensor", TRY);
    CHECK(trial.set_format({0}, "SRGGB10_1X10/1332x990") == "SRGGB10_1X10/1332x990");
    CHECK(trial.selection({0}, CROP) == "(8,16)/4056x3040");
    trial.set_format({1}, "SRGGB10_1X10/64x64");
    CHECK(trial.raw_format({1}).width == 64);
    CHECK(sensor.raw_format({1}).width == 16384);

    set_control(sensor, V4L2_CID_HFLIP, 1);
    CHECK(sensor.format({0}) == "SGRBG12_1X12/2028x1080");
}

TEST_CASE("imx708 has a lens, and a mode of wide dynamic range", "[models]") {
    const Rig rig(model_board("imx708", "i2c_bus: 10"));
    const SubdevNode sensor = rig.subdev("Sensor");
    CHECK(rig.media()
              .topology()
              .links_of_type(MEDIA_LNK_FL_ANCILLARY_LINK)
              .contains("Sensor -> dw9807 10-000c"));
    CHECK(control_range(rig.subdev("dw9807 10-000c"), V4L2_CID_FOCUS_ABSOLUTE) == "0..1023/1=480");
    CHECK(control_range(sensor, V4L2_CID_ANALOGUE_GAIN) == "112..960/1=112");
    CHECK(query_control(sensor, V4L2_CID_NOTIFY_GAINS).elems == 4);
    CHECK(query_control(sensor, V4L2_CID_NOTIFY_GAINS).type == V4L2_CTRL_TYPE_INTEGER);
    CHECK(sensor.sizes({1}, 0x7002) == Words{"28800x1..28800x1"});
    // The driver keeps vblank from mode to mode.
    check_modes(sensor, {{"SRGGB10_1X10/4608x2592", "(16,24)/4608x2592", 595'200'000,
                          "11040..11040/1=11040", "58..8385888/1=58", 2602},
                         {"SRGGB10_1X10/2304x1296", "(16,24)/4608x2592", 585'600'000,
                          "5520..5520/1=5520", "40..8387184/1=1198", 1306},
                         {"SRGGB10_1X10/1536x864", "(784,456)/3072x1728", 566'400'000,
                          "3680..3680/1=3680", "40..8387616/1=2755", 874}});

    set_control(sensor, V4L2_CID_WIDE_DYNAMIC_RANGE, 1);
    CHECK(sensor.format({0}) == "SRGGB10_1X10/2304x1296");
    CHECK(sensor.sizes({0}, MEDIA_BUS_FMT_SRGGB10_1X10) == Words{"2304x1296..2304x1296"});
    CHECK(pixel_rate_of(sensor) == 777'600'000);
    CHECK(get_control(sensor, V4L2_CID_VBLANK) == 3673);
    set_control(sensor, V4L2_CID_WIDE_DYNAMIC_RANGE, 0);
    CHECK(pixel_rate_of(sensor) == 585'600'000);
}

TEST_CASE("ov5647 has a pixel rate for each mode, and no flips", "[models]") {
    const Rig rig(model_board("ov5647", "rotation: 180"));
    const SubdevNode sensor = rig.subdev("Sensor");
    CHECK(sensor.format({0}) == "SBGGR10_1X10/640x480");
    CHECK(control_range(sensor, V4L2_CID_EXPOSURE) == "4..500/1=500");
    CHECK(control_range(sensor, V4L2_CID_ANALOGUE_GAIN) == "16..1023/1=32");
    CHECK(control_range(sensor, V4L2_CID_EXPOSURE_AUTO) == "0..1/1=1");
    CHECK(control_menu(sensor, V4L2_CID_TEST_PATTERN) ==
          Words{"Disabled", "Color Bars", "Color Squares", "Random Data"});
    for (const u32 id : {V4L2_CID_HFLIP, V4L2_CID_CAMERA_SENSOR_ROTATION, V4L2_CID_LINK_FREQ})
        CHECK_FALSE(has_control(sensor, id));
    check_modes(sensor, {{"SBGGR10_1X10/2592x1944", "(16,6)/2592x1944", 87'500'000,
                          "252..252/1=252", "24..30823/1=24", 1964},
                         {"SBGGR10_1X10/1920x1080", "(364,440)/1928x1080", 81'666'700,
                          "496..496/1=496", "24..31687/1=24", 1100},
                         {"SBGGR10_1X10/1296x972", "(16,6)/2592x1944", 81'666'700, "600..600/1=600",
                          "24..31795/1=463", 1431},
                         {"SBGGR10_1X10/640x480", "(32,6)/2560x1920", 58'333'000,
                          "1212..1212/1=1212", "24..32287/1=24", 500}});
}

TEST_CASE("ov5640's sizes and clocks depend on the code", "[models]") {
    const Rig rig(model_board("ov5640"));
    const SubdevNode sensor = rig.subdev("Sensor");
    CHECK(sensor.format({0}) == "UYVY8_1X16/640x480");
    CHECK(sensor.raw_format({0}).quantization == V4L2_QUANTIZATION_FULL_RANGE);
    CHECK(sensor.selection({0}, V4L2_SEL_TGT_CROP_BOUNDS) == "(0,0)/2624x1964");
    CHECK(sensor.selection({0}, V4L2_SEL_TGT_CROP_DEFAULT) == "(16,14)/2592x1944");
    CHECK(sensor.sizes({0}, MEDIA_BUS_FMT_YUYV8_1X16).size() == 10);
    CHECK(sensor.sizes({0}, MEDIA_BUS_FMT_BGR888_1X24).size() == 7);
    CHECK(sensor.sizes({0}, MEDIA_BUS_FMT_SGRBG8_1X8).size() == 3);
    CHECK(sensor.set_format({0}, "SGRBG8_1X8/640x480") == "SGRBG8_1X8/1280x720");
    CHECK(sensor.set_format({0}, "BGR888_1X24/1920x1080") == "BGR888_1X24/1024x768");
    CHECK(sensor.set_format({0}, "Y8_1X8/640x480") == "JPEG_1X8/640x480");
    CHECK(sensor.raw_format({0}).colorspace == V4L2_COLORSPACE_JPEG);
    check_modes(sensor, {{"UYVY8_1X16/160x120", "(16,14)/2592x1944", 48'000'000,
                          "1440..1440/1=1440", "24..3255/1=878", 994},
                         {"UYVY8_1X16/1024x768", "(0,4)/2624x1944", 96'000'000, "872..872/1=872",
                          "24..2607/1=918", 1682},
                         {"BGR888_1X24/1024x768", "(0,4)/2624x1944", 48'000'000, "872..872/1=872",
                          "24..2607/1=918", 1682},
                         {"SBGGR8_1X8/2592x1944", "(0,0)/2624x1952", 168'000'000, "252..252/1=252",
                          "24..1431/1=24", 1964},
                         {"YUYV8_1X16/1920x1080", "(336,434)/1952x1088", 74'000'000,
                          "314..314/1=314", "24..2295/1=24", 1100}});
    CHECK(get_control(sensor, V4L2_CID_LINK_FREQ) == 16);  // 296 MHz

    CHECK(intervals_of(sensor, 640, 480) == Words{"1/15", "1/30", "1/60"});
    CHECK(intervals_of(sensor, 1920, 1080) == Words{"1/15", "1/30", "1/30"});
    CHECK(sensor.set_interval({0}, {1, 60}) == "1/30");

    sensor.set_format({0}, "SBGGR8_1X8/1280x720");
    set_control(sensor, V4L2_CID_HFLIP, 1);
    CHECK(sensor.format({0}) == "SBGGR8_1X8/1280x720");
}

// docs/sensors.md has the cause of each complaint.
TEST_CASE("v4l2-compliance says of each model what it says of its driver", "[models][compliance]") {
    const Words no_set{"but not VIDIOC_SUBDEV_S_SELECTION"};
    const Words two_pads = no_set + no_set + no_set + no_set;
    const Words stale_vblank{"value out of range", "invalid control 009e0901"};
    const Words try_intervals{"enum_frame_interval_pad >= 0", "ENOTTY", "ENOTTY"};
    const std::pair<const char*, Words> models[] = {
        {"imx477", two_pads},
        {"imx708", two_pads + stale_vblank + stale_vblank},
        {"ov5647", no_set + no_set},
        {"ov5640", try_intervals + no_set + no_set +
                       Words{"try/active mismatch", "fmt/frame_interval mismatch"}}};
    for (const auto& [model, complaints] : models) {
        CAPTURE(model);
        const Rig rig(model_board(model));
        Compliance({"-m", rig.media_path()}).check_complaints(complaints);
    }
}

}  // namespace subdevsim::test
