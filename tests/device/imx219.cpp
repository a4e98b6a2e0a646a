#include "tests/support/clients.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/raster.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

namespace {

constexpr char imx219[] = "imx219 1-0010";

// Puts the whole pipeline into the smallest mode.
void set_vga(const Rig& rig, const std::string& code, const std::string& fourcc) {
    REQUIRE(rig.subdev(imx219).set_format({0}, code + "/640x480") == code + "/640x480");
    rig.subdev("CSI-2 RX").set_format({0}, code + "/640x480");
    VideoNode(rig.path("Capture")).set_format(fourcc + "/640x480");
}

// The four samples of one Bayer cell, row by row.
std::vector<int> first_cell(const Raster& frame) {
    return {frame.level(0, 0), frame.level(1, 0), frame.level(0, 1), frame.level(1, 1)};
}

void show_solid_color(const SubdevNode& sensor) {
    set_control(sensor, V4L2_CID_TEST_PATTERN, 2);
    set_control(sensor, V4L2_CID_TEST_PATTERN_RED, 100);
    set_control(sensor, V4L2_CID_TEST_PATTERN_GREENR, 200);
    set_control(sensor, V4L2_CID_TEST_PATTERN_GREENB, 300);
    set_control(sensor, V4L2_CID_TEST_PATTERN_BLUE, 400);
}

}  // namespace

TEST_CASE("imx219 has the sensor's modes, rectangles and lens", "[imx219]") {
    const Rig rig("imx219");
    const SubdevNode sensor = rig.subdev(imx219);
    CHECK(sensor.format({0}) == "SRGGB10_1X10/3280x2464");
    CHECK(sensor.raw_format({0}).colorspace == V4L2_COLORSPACE_RAW);
    CHECK(sensor.sizes({0}, MEDIA_BUS_FMT_SRGGB8_1X8) ==
          Words{"3280x2464..3280x2464", "1920x1080..1920x1080", "1640x1232..1640x1232",
                "640x480..640x480"});

    const std::tuple<const char*, const char*, const char*, s32, s32> modes[] = {
        {"SRGGB8_1X8/1900x1000", "SRGGB8_1X8/1920x1080", "(688,700)/1920x1080", 1528, 683},
        {"SBGGR8_1X8/1640x1232", "SRGGB8_1X8/1640x1232", "(8,8)/3280x2464", 1808, 531},
        {"RGB888_1X24/0x0", "SRGGB10_1X10/640x480", "(1008,760)/1280x960", 2808, 1283},
        // The kernel takes the last of two equally near modes, and a huge width for a negative one.
        {"SRGGB8_1X8/1780x1156", "SRGGB8_1X8/1640x1232", "(8,8)/3280x2464", 1808, 531},
        {"SRGGB8_1X8/4294967295x9999", "SRGGB8_1X8/640x480", "(1008,760)/1280x960", 2808, 1283},
        {"SRGGB10_1X10/99999x9999", "SRGGB10_1X10/3280x2464", "(8,8)/3280x2464", 168, 1062}};
    for (const auto& [wanted, format, crop, hblank, vblank] : modes) {
        CAPTURE(wanted);
        CHECK(sensor.set_format({0}, wanted) == format);
        CHECK(sensor.selection({0}, CROP) == crop);
        CHECK(sensor.selection({0}, V4L2_SEL_TGT_CROP_DEFAULT) == "(8,8)/3280x2464");
        CHECK(sensor.selection({0}, V4L2_SEL_TGT_CROP_BOUNDS) == "(8,8)/3280x2464");
        CHECK(sensor.selection({0}, V4L2_SEL_TGT_NATIVE_SIZE) == "(0,0)/3296x2480");
        CHECK(get_control(sensor, V4L2_CID_HBLANK) == hblank);
        CHECK(get_control(sensor, V4L2_CID_VBLANK) == vblank);
    }
    CHECK(sensor.call(VIDIOC_SUBDEV_S_SELECTION, uapi::SubdevSelection{ACTIVE, 0, CROP}) == ENOTTY);
    CHECK(sensor.call(VIDIOC_SUBDEV_S_CROP, uapi::SubdevCrop{ACTIVE}) == ENOTTY);
    CHECK(sensor.call_at(VIDIOC_LOG_STATUS, nullptr) == ENOTTY);
    CHECK(sensor.call(VIDIOC_SUBDEV_G_SELECTION, uapi::SubdevSelection{ACTIVE, 0, COMPOSE}) ==
          EINVAL);

    const std::string orders[] = {"SRGGB", "SGRBG", "SGBRG", "SBGGR"};
    for (const s32 flips : {1, 2, 3, 0}) {
        set_control(sensor, V4L2_CID_HFLIP, flips & 1);
        set_control(sensor, V4L2_CID_VFLIP, flips & 2);
        CHECK(sensor.codes({0}) == Words{orders[flips] + "10_1X10", orders[flips] + "8_1X8"});
        CHECK(sensor.format({0}) == "SRGGB10_1X10/3280x2464");
        CHECK(rig.subdev(imx219, TRY).format({0}) == orders[flips] + "10_1X10/3280x2464");
        CHECK(rig.subdev(imx219, TRY).set_format({0}, "SRGGB8_1X8/640x480") ==
              orders[flips] + "8_1X8/640x480");
    }
    CHECK(get_control(sensor, V4L2_CID_HBLANK) == 168);  // a TRY format moves no control

    const auto lens_links = rig.media().topology().links_of_type(MEDIA_LNK_FL_ANCILLARY_LINK);
    CHECK(lens_links.size() == 1);
    CHECK(lens_links.contains("imx219 1-0010 -> Lens"));
    CHECK(rig.media().entity("Lens").type == MEDIA_ENT_F_LENS);
    CHECK(set_control(rig.subdev("Lens"), V4L2_CID_FOCUS_ABSOLUTE, 2000) == 1023);
}

TEST_CASE("imx219's exposure follows the frame length", "[imx219]") {
    const Rig rig("imx219");
    const SubdevNode sensor = rig.subdev(imx219);
    constexpr u32 read_only = V4L2_CTRL_FLAG_READ_ONLY;
    const std::tuple<u32, const char*, u32> controls[] = {
        {V4L2_CID_EXPOSURE, "4..3522/1=1600", 0},
        {V4L2_CID_ANALOGUE_GAIN, "0..232/1=0", 0},
        {V4L2_CID_DIGITAL_GAIN, "256..4095/1=256", 0},
        {V4L2_CID_VBLANK, "32..63070/1=1062", 0},
        {V4L2_CID_HBLANK, "168..168/1=168", read_only},
        {V4L2_CID_PIXEL_RATE, "182400000..182400000/1=182400000", read_only},
        {V4L2_CID_LINK_FREQ, "0..0/1=0", read_only},
        {V4L2_CID_TEST_PATTERN, "0..4/1=0", 0},
        {V4L2_CID_TEST_PATTERN_RED, "0..1023/1=1023", 0},
        {V4L2_CID_TEST_PATTERN_GREENR, "0..1023/1=1023", 0},
        {V4L2_CID_TEST_PATTERN_BLUE, "0..1023/1=1023", 0},
        {V4L2_CID_TEST_PATTERN_GREENB, "0..1023/1=1023", 0},
        {V4L2_CID_HFLIP, "0..1/1=0", V4L2_CTRL_FLAG_MODIFY_LAYOUT},
        {V4L2_CID_VFLIP, "0..1/1=0", V4L2_CTRL_FLAG_MODIFY_LAYOUT},
        {V4L2_CID_CAMERA_ORIENTATION, "0..2/1=2", read_only},
        {V4L2_CID_CAMERA_SENSOR_ROTATION, "0..0/1=0", read_only}};
    for (const auto& [id, range, flags] : controls) {
        CAPTURE(id);
        CHECK(control_range(sensor, id) == range);
        CHECK(query_control(sensor, id).flags == flags);
    }
    CHECK(sensor.call(VIDIOC_QUERY_EXT_CTRL, v4l2_query_ext_ctrl{V4L2_CID_UNIT_CELL_SIZE}) ==
          EINVAL);
    CHECK(control_menu(sensor, V4L2_CID_LINK_FREQ) == Words{"456000000"});
    CHECK(get_control(sensor, V4L2_CID_EXPOSURE) == 1600);
    CHECK(set_control(sensor, V4L2_CID_EXPOSURE, 9999) == 3522);

    // The file that moved the range hears of it too.
    subscribe(sensor, V4L2_EVENT_CTRL, V4L2_CID_EXPOSURE);
    set_control(sensor, V4L2_CID_VBLANK, 2000);
    const auto events = take_events(sensor);
    REQUIRE(events.size() == 1);
    CHECK(events[0].u.ctrl.changes == V4L2_EVENT_CTRL_CH_RANGE);
    CHECK(events[0].u.ctrl.maximum == 2464 + 2000 - 4);
    set_control(sensor, V4L2_CID_VBLANK, 0);
    CHECK(take_event_texts(sensor) == Words{"Exposure=2492 value range"});

    const SubdevNode receiver = rig.subdev("CSI-2 RX");
    subscribe(receiver, V4L2_EVENT_SOURCE_CHANGE, 0);
    subscribe(sensor, V4L2_EVENT_CTRL, V4L2_CID_HBLANK);
    subscribe(sensor, V4L2_EVENT_CTRL, V4L2_CID_VBLANK);
    sensor.set_format({0}, "SRGGB10_1X10/640x480");
    CHECK(take_event_texts(sensor) == Words{"Exposure=1759 value range",
                                            "Vertical Blanking=1283 value range",
                                            "Horizontal Blanking=2808 value range"});
    CHECK(take_event_texts(receiver) == Words{"source-change 0"});

    ControlList both{{number_entry(V4L2_CID_VBLANK, 100), number_entry(V4L2_CID_EXPOSURE, 1000)}};
    CHECK(both.call(sensor, VIDIOC_S_EXT_CTRLS) == 0);
    CHECK(both.value(1) == 576);
    CHECK(control_range(sensor, V4L2_CID_EXPOSURE) == "4..576/1=576");
}

TEST_CASE("imx219's solid colour shows a flip that its format does not", "[imx219]") {
    const Rig rig({"imx219"}, free_clock);
    const SubdevNode sensor = rig.subdev(imx219);
    VideoNode node(rig.path("Capture"));
    set_vga(rig, "SRGGB10_1X10", "RG10");
    set_control(sensor, V4L2_CID_TEST_PATTERN, 2);
    CHECK(first_cell(Raster::capture(node)) == std::vector{1023, 1023, 1023, 1023});
    show_solid_color(sensor);
    CHECK(first_cell(Raster::capture(node)) == std::vector{100, 200, 300, 400});

    set_control(sensor, V4L2_CID_HFLIP, 1);
    CHECK(sensor.format({0}) == "SRGGB10_1X10/640x480");
    CHECK(first_cell(Raster::capture(node)) == std::vector{200, 100, 400, 300});

    set_control(sensor, V4L2_CID_VFLIP, 1);
    CHECK(sensor.set_format({0}, "SRGGB10_1X10/640x480") == "SBGGR10_1X10/640x480");
    CHECK(node.try_to_start() == EPIPE);
    set_vga(rig, "SBGGR8_1X8", "BA81");
    CHECK(first_cell(Raster::capture(node)) == std::vector{100, 75, 50, 25});
}

TEST_CASE("imx219 takes a format while it streams, and its frames stay as they are", "[imx219]") {
    const Rig rig({"imx219"}, free_clock);
    const SubdevNode sensor = rig.subdev(imx219);
    VideoNode node(rig.path("Capture"));
    set_vga(rig, "SRGGB10_1X10", "RG10");
    set_control(sensor, V4L2_CID_TEST_PATTERN, 1);
    node.start();
    const Frame before = node.next();
    CHECK(sensor.call(VIDIOC_S_CTRL, v4l2_control{V4L2_CID_HFLIP, 1}) == EBUSY);
    CHECK(sensor.set_format({0}, "SRGGB8_1X8/1640x1232") == "SRGGB8_1X8/1640x1232");
    CHECK(get_control(sensor, V4L2_CID_VBLANK) == 531);
    for (int frame = 0; frame < 4; ++frame) {
        const bool unchanged = node.next().bytes == before.bytes;
        CHECK(unchanged);
    }
    node.stop();
    CHECK(node.try_to_start() == EPIPE);
}

TEST_CASE("A raw sensor has none of imx219's habits unless its board says so", "[imx219]") {
    const Rig rig({TEST_SOURCE_DIR "/tests/data/release/boards/imx219.yaml"}, free_clock);
    const SubdevNode sensor = rig.subdev(imx219);
    CHECK(sensor.set_selection({0}, CROP, "(0,0)/64x64") == "(8,8)/3280x2464");
    CHECK(sensor.call_at(VIDIOC_LOG_STATUS, nullptr) == 0);
    CHECK(sensor.call(VIDIOC_G_CTRL, v4l2_control{V4L2_CID_TEST_PATTERN_RED}) == EINVAL);
    set_control(sensor, V4L2_CID_HFLIP, 1);
    CHECK(sensor.format({0}) == "SGRBG10_1X10/3280x2464");

    set_vga(rig, "SGRBG10_1X10", "BA10");
    VideoNode node(rig.path("Capture"));
    node.start();
    CHECK(sensor.call(VIDIOC_SUBDEV_S_FMT, uapi::SubdevFormat{ACTIVE}) == EBUSY);
}

TEST_CASE("v4l2-ctl lists, sets, gets and waits for controls", "[imx219][clients]") {
    for (const char* suite : {trixie, bookworm}) {
        CAPTURE(suite);
        const Rig rig("imx219");
        const Client v4l2_ctl(suite, "v4l2-ctl", {"-d", rig.path(imx219)});
        CHECK_THAT(v4l2_ctl({"-L"}),
                   Has("User Controls exposure 0x00980911 (int) : min=4 max=3522 step=1 "
                       "default=1600 value=1600") &&
                       Has("0: 456000000") && Has("1: Color Bars") && Has("red_pixel_value"));
        v4l2_ctl({"-c", "analogue_gain=300,test_pattern=1"});
        CHECK_THAT(
            v4l2_ctl({"-C", "analogue_gain,test_pattern,pixel_rate"}),
            Has("analogue_gain: 232") && Has("test_pattern: 1") && Has("pixel_rate: 182400000"));

        Process waiter(v4l2_ctl.command({"--wait-for-event", "ctrl=exposure"}));
        std::this_thread::sleep_for(200ms);
        CHECK(waiter.running());
        // Nothing shows when it has subscribed, so keep changing the value.
        const SubdevNode sensor = rig.subdev(imx219);
        s32 turn = 0;
        CHECK(eventually([&] {
            set_control(sensor, V4L2_CID_EXPOSURE, 1230 + ++turn % 2);
            return !waiter.running();
        }));
        const Outcome woken = waiter.wait();
        CHECK(woken.status == 0);
        CHECK_THAT(woken.out, Has("ctrl: exposure") && Has("value: 123"));
    }
}

}  // namespace subdevsim::test
