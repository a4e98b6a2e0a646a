// The graph, the formats and the two paths of the `rk3399` board.
#include <poll.h>

#include "tests/support/compliance.hpp"
#include "tests/support/raster.hpp"
#include "tests/support/rkisp1_nodes.hpp"

namespace subdevsim::test {
namespace {

std::string small_rk3399(const std::string& keys, const std::string& code = "SRGGB8_1X8") {
    return rk3399_with_sensor(
        fmt::format("name: Sensor, type: sensor, format: {}/80x60, {}", code, keys));
}

Frame first_rkisp1_frame(VideoNode& path) {
    path.start(4, DMABUF);
    Frame frame = path.dequeue();
    path.stop();
    return frame;
}

// What queuing the third buffer says, which is when the driver starts.
int rkisp1_start_error(VideoNode& path) {
    path.allocate(4, DMABUF);
    REQUIRE(path.stream_on() == 0);
    for (const u32 index : {0, 1}) path.queue(index);
    const int error = path.call_on_buffer(VIDIOC_QBUF, 2);
    path.stop();
    return error;
}

// The driver gives the ISP's two metadata pads a size of 0x0, which fails for TRY and for ACTIVE.
// The sensor's driver has no set_selection.
Words rk3399_complaints() {
    const Words no_size{"fmt.width == 0", "checkMBusFrameFmt(node, fmt.format)"};
    return no_size + no_size + no_size + no_size +
           Words(2, "G_SELECTION is supported for target 0 but not");
}

}  // namespace

TEST_CASE("rkisp1's nodes have the driver's formats and limits", "[rkisp1]") {
    const Rig rig("rk3399");
    Rkisp1Nodes nodes(rig);
    CHECK(rig.media().info().hw_revision == 10);
    CHECK(nodes.main.format() == "YUYV/800x600");
    CHECK(nodes.main.formats(MEDIA_BUS_FMT_YUYV8_1_5X8) ==
          Words{"NV21", "NV12", "NM21", "NM12", "YU12", "YV12"});
    CHECK(nodes.self.formats(MEDIA_BUS_FMT_YUYV8_2X8) ==
          Words{"YUYV", "422P", "NV16", "NV61", "NM16", "NM61", "YM61", "GREY", "XR24", "RGBP"});
    CHECK(nodes.main.formats().size() == 26);
    CHECK(nodes.main.set_format("XR24/9999x1") == "YUYV/4416x16");
    CHECK(nodes.self.set_format("RG10/1x9999") == "YUYV/32x1920");
    nodes.self.set_format("YM61/100x50");
    CHECK(nodes.self.plane_sizes() == std::vector<u32>{5000, 2500, 2500});
    CHECK(nodes.params.formats() == Words{"RK1P", "RK1E"});
    CHECK(nodes.stats.formats() == Words{"RK1S"});

    CHECK(nodes.main.call(VIDIOC_REQBUFS, v4l2_requestbuffers{1, nodes.main.type(), USERPTR}) ==
          EINVAL);
    CHECK(nodes.self.allocate(1, DMABUF) == 4);
    CHECK(nodes.params.allocate(1) == 2);
    CHECK(nodes.stats.allocate(32) == 8);
}

TEST_CASE("rkisp1's pads follow the driver's rules", "[rkisp1]") {
    const Rig rig("rk3399");
    const Rkisp1Nodes nodes(rig);
    const SubdevNode& isp = nodes.isp;
    CHECK(isp.set_format({0}, "RGB888_1X24/9999x9999") == "SRGGB10_1X10/4416x3312");
    CHECK(isp.format({2}) == "YUYV8_2X8/800x600");
    CHECK(isp.set_selection({0}, CROP, "(11,11)/101x1") == "(12,11)/102x32");
    CHECK(isp.selection({2}, CROP) == "(12,11)/102x32");
    CHECK(isp.set_format({2}, "SBGGR8_1X8/640x480") == "SBGGR8_1X8/102x32");
    isp.set_format({0}, "UYVY8_1X16/640x480");
    CHECK(isp.format({2}) == "UYVY8_1X16/102x32");
    CHECK(isp.format({3}) == "METADATA_FIXED/0x0");

    CHECK(nodes.self_resizer.set_format({0}, "SRGGB8_1X8/640x480") == "YUYV8_2X8/640x480");
    CHECK(nodes.self_resizer.set_format({1}, "YUYV8_1_5X8/4000x1") == "YUYV8_1_5X8/1920x16");
    nodes.main_resizer.set_format({0}, "SRGGB8_1X8/640x480");
    CHECK(nodes.main_resizer.set_selection({0}, CROP, "(2,2)/64x64") == "(0,0)/640x480");
    CHECK(nodes.main_resizer.set_format({1}, "YUYV8_2X8/640x480") == "SRGGB8_1X8/640x480");
    CHECK(nodes.csi.call(VIDIOC_SUBDEV_ENUM_FRAME_SIZE, uapi::SubdevSizeEnum{}) == ENOTTY);
}

TEST_CASE("rkisp1 starts at the third buffer, and then checks both paths", "[rkisp1]") {
    const Rig rig({small_rk3399("pattern: bars")}, free_clock);
    Rkisp1Nodes nodes(rig);
    CHECK(rkisp1_start_error(nodes.main) == EPIPE);
    nodes.configure("SRGGB8_1X8", "80x60");
    CHECK(rkisp1_start_error(nodes.main) == 0);
    nodes.self.set_format("NV12/80x60");
    CHECK(rkisp1_start_error(nodes.main) == EPIPE);
    REQUIRE(rig.media().setup_link("rkisp1_isp:2", "rkisp1_resizer_selfpath:0", 0) == 0);
    CHECK(rkisp1_start_error(nodes.main) == 0);
    CHECK(rkisp1_start_error(nodes.self) == ENOLINK);

    nodes.isp.ask(VIDIOC_SUBSCRIBE_EVENT, v4l2_event_subscription{V4L2_EVENT_FRAME_SYNC});
    nodes.main.start(4, DMABUF);
    const Frame first = nodes.main.next();
    CHECK(first.sequence == 0);
    CHECK(nodes.isp.ask(VIDIOC_DQEVENT, v4l2_event{}).type == V4L2_EVENT_FRAME_SYNC);
    // A new crop is taken at once, but the hardware keeps the old one until it starts again.
    CHECK(nodes.main_resizer.set_selection({0}, CROP, "(0,0)/32x32") == "(0,0)/32x32");
    for (int frame = 0; frame < 6; ++frame) CHECK((nodes.main.next().bytes == first.bytes));
}

TEST_CASE("rkisp1 crops three times, and each path scales by itself", "[rkisp1]") {
    const TempFolder folder;
    write_png(folder / "gradient.png", 80, 60,
              [](double x, double y) { return gradient(x / 2, y / 2); });
    const std::string code = GENERATE("SGRBG10_1X10", "UYVY8_1X16");
    const Rig rig({small_rk3399("image: " + folder / "gradient.png", code)}, free_clock);
    Rkisp1Nodes nodes(rig);
    nodes.configure(code, "80x60");
    nodes.isp.set_selection({0}, CROP, "(4,2)/72x56");
    nodes.isp.set_selection({2}, CROP, "(10,6)/64x48");
    nodes.main_resizer.set_format({0}, "YUYV8_2X8/64x48");
    nodes.main_resizer.set_format({1}, "YUYV8_1_5X8/32x24");
    nodes.main.set_format("NV12/32x24");
    nodes.self_resizer.set_format({0}, "YUYV8_2X8/64x48");
    nodes.self_resizer.set_selection({0}, CROP, "(20,8)/32x32");
    nodes.self_resizer.set_format({1}, "YUYV8_2X8/32x32");
    nodes.self.set_format("XR24/32x32");

    for (VideoNode* path : {&nodes.main, &nodes.self}) path->start(4, DMABUF);
    const auto halved = [](double x, double y) { return gradient(5.25 + x, 3.25 + y); };
    const auto moved = [](double x, double y) { return gradient(15 + x / 2, 7 + y / 2); };
    CHECK(Raster(nodes.main.format(), nodes.main.dequeue().bytes).distance_to(halved, 2) <= 4);
    CHECK(Raster(nodes.self.format(), nodes.self.dequeue().bytes).distance_to(moved) <= 2);
}

TEST_CASE("rkisp1's main path gives raw frames, which have no statistics", "[rkisp1]") {
    const Rig rig({small_rk3399("pattern: red")}, free_clock);
    Rkisp1Nodes nodes(rig);
    nodes.configure("SRGGB8_1X8", "80x60");
    REQUIRE(rig.media().setup_link("rkisp1_isp:2", "rkisp1_resizer_selfpath:0", 0) == 0);
    nodes.isp.set_format({2}, "SRGGB8_1X8/80x60");
    nodes.main_resizer.set_format({0}, "SRGGB8_1X8/80x60");
    nodes.main.set_format("RGGB/80x60");
    nodes.stats.start();
    const Frame frame = first_rkisp1_frame(nodes.main);
    CHECK(std::ranges::count(frame.bytes, 255) == 40 * 30);
    CHECK(std::ranges::count(frame.bytes, 0) == 3 * 40 * 30);
    CHECK(nodes.stats.poll_now(POLLIN) == 0);
}

TEST_CASE("SET_CSC on rkisp1's ISP chooses the range of the captured luma", "[rkisp1]") {
    const Rig rig({small_rk3399("pattern: white")}, free_clock);
    Rkisp1Nodes nodes(rig);
    nodes.configure("SRGGB8_1X8", "80x60");
    nodes.main.set_format(GENERATE("YUYV/80x60", "GREY/80x60"));
    v4l2_mbus_framefmt wanted = nodes.isp.raw_format({2});
    wanted.quantization = V4L2_QUANTIZATION_FULL_RANGE;
    CHECK(nodes.isp.set_raw_format({2}, wanted).quantization == V4L2_QUANTIZATION_LIM_RANGE);
    CHECK(+first_rkisp1_frame(nodes.main).bytes[0] == 235);

    wanted.flags = V4L2_MBUS_FRAMEFMT_SET_CSC;
    const v4l2_mbus_framefmt answer = nodes.isp.set_raw_format({2}, wanted);
    CHECK(answer.quantization == V4L2_QUANTIZATION_FULL_RANGE);
    CHECK(answer.flags == V4L2_MBUS_FRAMEFMT_SET_CSC);
    CHECK(+first_rkisp1_frame(nodes.main).bytes[0] == 255);
    CHECK(+nodes.main.raw_format().fmt.pix_mp.quantization == V4L2_QUANTIZATION_DEFAULT);
}

// The manual is older than rkisp1_csi. Its commands fit a sensor on the ISP's parallel port as they
// are, and one on the CSI-2 port once they also set up the receiver.
TEST_CASE("The commands of the kernel's manual capture from rkisp1", "[rkisp1][preload][clients]") {
    const bool has_receiver = GENERATE(false, true);
    const std::string parallel_board = replaced(rk3399_with_sensor("model: imx219, i2c_bus: 4"),
                                                R"(to: "rkisp1_csi:0")", R"(to: "rkisp1_isp:0")");
    const Rig rig({has_receiver ? "rk3399" : parallel_board}, free_clock);
    const Client media_ctl(trixie, "media-ctl", {"-d", "platform:rkisp1"});
    const Client v4l2_ctl(trixie, "v4l2-ctl", {"-z", "platform:rkisp1", "-d", "rkisp1_selfpath"});
    const auto set = [&](const char* format) { media_ctl({"--set-v4l2", format}); };

    media_ctl({"-r"});
    if (has_receiver) {
        media_ctl({"-l", "'imx219 4-0010':0 -> 'rkisp1_csi':0 [1]"});
        media_ctl({"-l", "'rkisp1_csi':1 -> 'rkisp1_isp':0 [1]"});
    } else {
        media_ctl({"-l", "'imx219 4-0010':0 -> 'rkisp1_isp':0 [1]"});
    }
    media_ctl({"-l", "'rkisp1_isp':2 -> 'rkisp1_resizer_selfpath':0 [1]"});
    media_ctl({"-l", "'rkisp1_isp':2 -> 'rkisp1_resizer_mainpath':0 [0]"});
    set(R"("imx219 4-0010":0 [fmt:SRGGB10_1X10/1640x1232])");
    set(R"("rkisp1_isp":0 [fmt:SRGGB10_1X10/1640x1232 crop: (0,0)/1600x1200])");
    set(R"("rkisp1_isp":2 [fmt:YUYV8_2X8/1600x1200 crop: (0,0)/1500x1100])");
    set(R"("rkisp1_resizer_selfpath":0 [fmt:YUYV8_2X8/1500x1100 crop: (300,400)/1400x1000])");
    set(R"("rkisp1_resizer_selfpath":1 [fmt:YUYV8_2X8/900x800])");
    v4l2_ctl({"-v", "width=900,height=800,"});
    v4l2_ctl({"-v", "pixelformat=422P"});
    const TempFolder folder;
    v4l2_ctl({"--stream-mmap", "--stream-count", "10", "--stream-to", folder / "frames"});

    const std::string frames = read_file(folder / "frames");
    REQUIRE(frames.size() == 10 * 900 * 800 * 2);
    CHECK(std::set<char>(frames.begin(), frames.begin() + 900 * 800).size() > 20);
    CHECK(rig.subdev("rkisp1_resizer_selfpath").selection({0}, CROP) == "(100,100)/1400x1000");
}

TEST_CASE("v4l2-compliance finds on rk3399 only what it finds on hardware",
          "[rkisp1][compliance]") {
    const Rig rig("rk3399");
    const Compliance report({"-m", rig.media_path()});
    report.check_complaints(rk3399_complaints());
    for (const char* entity : {"rkisp1_isp", "rkisp1_resizer_mainpath", "rkisp1_resizer_selfpath"})
        report.check_plain_ok(
            rig.path(entity) + " Sink Pad 0",
            {"Active VIDIOC_SUBDEV_G/S_FMT", "Active VIDIOC_SUBDEV_G/S_SELECTION"});
    for (const char* entity :
         {"rkisp1_mainpath", "rkisp1_selfpath", "rkisp1_params", "rkisp1_stats"})
        report.check_plain_ok(rig.path(entity), {"VIDIOC_S_FMT", "VIDIOC_REQBUFS"});
}

TEST_CASE("v4l2-compliance streams from rkisp1", "[rkisp1][compliance][preload]") {
    const Rig rig({small_rk3399("pattern: bars")}, free_clock);
    Rkisp1Nodes(rig).configure("SRGGB8_1X8", "80x60");
    const Compliance report({"-d", rig.path("rkisp1_mainpath"), "-s5"});
    report.check_clean();
    report.check_plain_ok(rig.path("rkisp1_mainpath"), {"MMAP", "blocking wait"});
}

}  // namespace subdevsim::test
