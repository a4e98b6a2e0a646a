// The board `hdmi`. Where a case names vivid, Linux 6.12's HDMI input gave the same answers.
#include <nlohmann/json.hpp>
#include <poll.h>

#include <numeric>

#include "tests/support/clients.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/hdmi_nodes.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {

namespace {

u32 input_status_of(const OpenNode& capture) {
    return capture.ask(VIDIOC_ENUMINPUT, v4l2_input{}).status;
}

// Power present, audio present and the audio's rate.
std::vector<s32> hdmi_controls_of(const OpenNode& node) {
    return {get_control(node, V4L2_CID_DV_RX_POWER_PRESENT),
            get_control(node, V4L2_CID_USER_TC358743_BASE + 1),
            get_control(node, V4L2_CID_USER_TC358743_BASE)};
}

}  // namespace

TEST_CASE("An EDID is read and written as on vivid", "[hdmi]") {
    const Rig rig("hdmi");
    for (const char* entity : {hdmi_bridge_name, "Capture"}) {
        CAPTURE(entity);
        const OpenNode node(rig.path(entity));
        std::vector<u8> memory(size_t{128} * 256);
        // The errno, and `blocks` afterwards.
        using Result = std::pair<int, u32>;
        const auto edid_call = [&](u32 request, u32 pad, u32 start, u32 blocks) {
            v4l2_edid edid{pad, start, blocks, {9, 9, 9, 9, 9}, memory.data()};
            const int error = node.call(request, edid);
            CHECK(is_zero(edid.reserved) == (blocks <= 256));
            return Result{error, edid.blocks};
        };
        const std::vector<u8> own = edid_on(node);
        REQUIRE(own.size() == 256);
        CHECK(std::accumulate(own.begin(), own.begin() + 128, 0) % 256 == 0);
        CHECK(std::accumulate(own.begin() + 128, own.end(), 0) % 256 == 0);

        CHECK(edid_call(VIDIOC_G_EDID, 0, 0, 0) == Result{0, 2});
        CHECK(edid_call(VIDIOC_G_EDID, 0, 1, 5) == Result{0, 1});
        CHECK(std::equal(own.begin() + 128, own.end(), memory.begin()));
        CHECK(edid_call(VIDIOC_G_EDID, 0, 2, 1) == Result{EINVAL, 1});
        for (const u32 request : std::initializer_list<u32>{VIDIOC_G_EDID, VIDIOC_S_EDID}) {
            CHECK(edid_call(request, 1, 0, 1) == Result{EINVAL, 1});
            CHECK(edid_call(request, 0, 0, 257) == Result{EINVAL, 257});
            CHECK(node.call(request, v4l2_edid{.blocks = 1}) == EFAULT);
        }
        CHECK(edid_call(VIDIOC_S_EDID, 0, 1, 1) == Result{EINVAL, 1});
        // These two are the tc358743's: vivid reads no blocks without an error, and holds 256.
        CHECK(edid_call(VIDIOC_G_EDID, 0, 1, 0) == Result{EINVAL, 0});
        CHECK(edid_call(VIDIOC_S_EDID, 0, 0, 9) == Result{E2BIG, 8});

        std::vector<u8> bad_address = own;
        const u8 vendor[] = {0x03, 0x0c, 0x00};
        const auto address = std::ranges::search(bad_address, vendor).end();
        address[0] = 0x01;
        CHECK(write_edid(node, bad_address) == EINVAL);
        CHECK(edid_on(node) == own);

        CHECK(write_edid(node, {}) == 0);
        CHECK(edid_call(VIDIOC_G_EDID, 0, 0, 0) == Result{0, 0});
        CHECK(edid_call(VIDIOC_G_EDID, 0, 0, 1) == Result{ENODATA, 1});
        CHECK(query_error_on(node) == ENOLINK);
        CHECK(hdmi_controls_of(node) == std::vector{1, 0, 0});

        const std::vector<u8> junk(size_t{128} * 8, 0x55);
        CHECK(write_edid(node, junk) == 0);
        CHECK(edid_on(node) == junk);
        CHECK(query_error_on(node) == 0);
        CHECK(write_edid(node, own) == 0);
    }
}

TEST_CASE("DV timings decide the size on the bridge and on its node", "[hdmi]") {
    const Rig rig("hdmi");
    const SubdevNode bridge = rig.subdev(hdmi_bridge_name);
    const SubdevNode tried = rig.subdev(hdmi_bridge_name, TRY);
    VideoNode capture(rig.path("Capture"));
    subscribe(bridge, V4L2_EVENT_SOURCE_CHANGE, 0);
    CHECK(capture.ask(VIDIOC_ENUMINPUT, v4l2_input{}).capabilities == V4L2_IN_CAP_DV_TIMINGS);
    CHECK(+capture.ask(VIDIOC_DV_TIMINGS_CAP, v4l2_dv_timings_cap{.pad = 1}).bt.max_pixelclock ==
          165'000'000);
    CHECK(bridge.call(VIDIOC_DV_TIMINGS_CAP, v4l2_dv_timings_cap{.pad = 1}) == EINVAL);

    const auto listed = bridge.enumerate(VIDIOC_ENUM_DV_TIMINGS, v4l2_enum_dv_timings{});
    REQUIRE(listed.size() > 50);
    CHECK(capture.enumerate(VIDIOC_ENUM_DV_TIMINGS, v4l2_enum_dv_timings{.pad = 1}).size() ==
          listed.size());
    v4l2_dv_timings vga = listed[0].timings;
    CHECK(timings_summary(vga) == "640x480 of 800x525 at 25175000");
    bridge.ask(VIDIOC_S_DV_TIMINGS, vga);
    CHECK(tried.format({0}) == "RGB888_1X24/640x480");
    CHECK(capture.format() == "RGB3/640x480");
    CHECK(take_events(bridge).empty());

    CHECK(bridge.set_format({0}, "SRGGB8_1X8/64x48") == "RGB888_1X24/640x480");
    CHECK(capture.set_format("UYVY/1920x1080") == "UYVY/640x480");
    CHECK(bridge.format({0}) == "UYVY8_1X16/640x480");
    CHECK(bridge.raw_format({0}).colorspace == V4L2_COLORSPACE_SMPTE170M);

    v4l2_dv_timings beyond = vga;
    beyond.bt.width = 1921;
    CHECK(capture.call(VIDIOC_S_DV_TIMINGS, beyond) == ERANGE);
    beyond = vga;
    beyond.bt.interlaced = 1;
    CHECK(bridge.call(VIDIOC_S_DV_TIMINGS, beyond) == ERANGE);

    // As on vivid, a node with buffers takes only the timings that it has.
    capture.allocate(2);
    CHECK(capture.call(VIDIOC_S_DV_TIMINGS, vga) == 0);
    CHECK(capture.call(VIDIOC_S_DV_TIMINGS, detected_on(capture)) == EBUSY);
    CHECK(timings_summary(capture.ask(VIDIOC_G_DV_TIMINGS, v4l2_dv_timings{})) ==
          timings_summary(vga));
    take_detected_timings(bridge);
    CHECK(capture.format() == "UYVY/640x480");
    CHECK(capture.stream_on() == EPIPE);
}

TEST_CASE("A new or lost signal is an event, and shows in queries and controls", "[hdmi]") {
    const Rig rig(Words{"hdmi"}, {"--scene", "signal=1920x1080p30"});
    const OpenNode bridge(rig.path(hdmi_bridge_name));
    const OpenNode capture(rig.path("Capture"));
    const auto change_to = [&](const std::string& signal) {
        rig.tell({"scene", "signal=" + signal});
        Words events = take_event_texts(bridge);
        CHECK(take_event_texts(capture) == events);
        return events;
    };
    const Words one_change = {"source-change 0"};
    subscribe(bridge, V4L2_EVENT_SOURCE_CHANGE, 0);
    subscribe(capture, V4L2_EVENT_SOURCE_CHANGE, 0);
    CHECK(timings_summary(detected_on(capture)) == "1920x1080 of 2200x1125 at 74250000");
    CHECK(+detected_on(bridge).bt.hsync == 280);
    CHECK(hdmi_controls_of(capture) == std::vector{1, 1, 48000});
    CHECK(input_status_of(capture) == 0);
    CHECK(change_to("1920x1080p30").empty());

    CHECK(change_to("none") == one_change);
    CHECK(query_error_on(bridge) == ENOLINK);
    CHECK(hdmi_controls_of(bridge) == std::vector{0, 0, 0});
    CHECK(input_status_of(capture) == (V4L2_IN_ST_NO_SIGNAL | V4L2_IN_ST_NO_SYNC));

    CHECK(change_to("unstable") == one_change);
    CHECK(query_error_on(bridge) == ENOLCK);
    CHECK(input_status_of(capture) == V4L2_IN_ST_NO_SYNC);

    CHECK(change_to("3840x2160p30") == one_change);
    v4l2_dv_timings beyond{};
    CHECK(bridge.call(VIDIOC_QUERY_DV_TIMINGS, beyond) == ERANGE);
    CHECK(timings_summary(beyond) == "3840x2160 of 4400x2250 at 297000000");
    CHECK(change_to("1920x1080i60") == one_change);
    CHECK(query_error_on(capture) == ERANGE);

    CHECK(write_edid(bridge, {}) == 0);
    CHECK(take_event_texts(bridge) == one_change);
    CHECK(take_event_texts(capture) == one_change);
    CHECK(change_to("1024x600p60 (1344x635)").empty());

    rig.tell({"unplug"});
    rig.tell({"plug"});
    CHECK(timings_summary(detected_on(OpenNode(rig.path("Capture")))) ==
          "1024x600 of 1344x635 at 51206400");
    const auto status = nlohmann::json::parse(rig.tell({"status", "--json"}));
    CHECK(status["boards"][0]["entities"][0]["scene"]["signal"] == "1024x600p60");
}

TEST_CASE("Frames show the scene at the signal's rate, and stop without it", "[hdmi]") {
    const Rig rig(Words{"hdmi"}, free_clock + Words{"--scene", "signal=720x576p50,pattern=red"});
    VideoNode capture(rig.path("Capture"));
    const auto gets_no_frame = [&] {
        pollfd waiting{capture.fd(), POLLIN, 0};
        return poll(&waiting, 1, 100) == 0;
    };
    capture.start();
    CHECK(gets_no_frame());
    capture.stop();

    take_detected_timings(capture);
    capture.start();
    const Frame first = capture.dequeue();
    const Frame second = capture.dequeue();
    REQUIRE(first.bytes.size() == size_t{720} * 576 * 3);
    CHECK(std::vector(first.bytes.end() - 3, first.bytes.end()) == std::vector<u8>{255, 0, 0});
    CHECK(second.time_us - first.time_us == 20'000);

    rig.tell({"scene", "signal=none"});
    capture.queue(first.index);
    CHECK(gets_no_frame());
    rig.tell({"scene", "signal=720x576p50"});
    const Frame third = capture.dequeue();
    CHECK(third.sequence == 2);
    CHECK(third.time_us > second.time_us);

    rig.tell({"scene", "signal=720x480p60"});
    take_detected_timings(OpenNode(rig.path(hdmi_bridge_name)));
    capture.queue(third.index);
    CHECK(gets_no_frame());
    capture.stop();
    take_detected_timings(capture);
    CHECK(capture.capture().bytes.size() == size_t{720} * 480 * 3);
}

TEST_CASE("Any node without IO_MC passes timings on, even to a read-only bridge", "[hdmi]") {
    const Rig rig({R"(version: 1
read_only: true
entities:
  - {name: Capture, type: capture, io_mc: false, format: YUYV/64x48}
  - name: Bridge
    type: hdmi-bridge
    signal: 96x64p50 (100x70)
    pads: [{flags: [source], format: UYVY8_1X16/64x48, dv: {}}]
links:
  - {from: "Bridge:0", to: "Capture:0", flags: [enabled]}
)"},
                  free_clock);
    const OpenNode bridge(rig.path("Bridge"));
    VideoNode capture(rig.path("Capture"));
    CHECK(bridge.call(VIDIOC_S_DV_TIMINGS, detected_on(bridge)) == EPERM);
    take_detected_timings(capture);
    CHECK(capture.format() == "YUYV/96x64");
    CHECK(capture.capture().bytes.size() == size_t{96} * 64 * 2);
    CHECK(get_control(capture, V4L2_CID_DV_RX_POWER_PRESENT) == 1);
}

TEST_CASE("An HDMI node starts with the code that its bridge has", "[hdmi][preload]") {
    const std::string bridge =
        "{name: Bridge, type: hdmi-bridge, pads: [{flags: [source], format: UYVY8_1X16/64x48, dv: "
        "{}}]}";
    const std::string node =
        "{name: Capture, type: hdmi-capture, format: RGB3/64x48, formats: [RGB3, UYVY]}";
    const bool node_first = GENERATE(false, true);
    const Rig rig(fmt::format("version: 1\nentities: [{}, {}]\nlinks: [{}]\n",
                              node_first ? node : bridge, node_first ? bridge : node,
                              R"({from: "Bridge:0", to: "Capture:0", flags: [enabled]})"));
    CHECK(rig.subdev("Bridge").format({0}) == "UYVY8_1X16/64x48");
    CHECK(VideoNode(rig.path("Capture")).format() == "UYVY/64x48");
}

TEST_CASE("The usual commands set up an HDMI input", "[hdmi][preload][clients]") {
    const TempFolder folder;
    const Rig rig(Words{"hdmi"},
                  free_clock + Words{"--scene", "signal=800x600p60", "--trace", folder / "trace"});
    const Client node(trixie, "v4l2-ctl", {"-d", rig.path("Capture")});
    const Client media(trixie, "media-ctl", {"-d", rig.media_path()});
    const std::string pad = fmt::format("\"{}\":0", hdmi_bridge_name);

    node({"--clear-edid", "0"});
    CHECK_THAT(media({"-p"}), Has("[dv.query:no-link]"));
    node({"--set-edid", "type=hdmi"});
    node({"--set-dv-bt-timings", "query"});
    node({"-v", "pixelformat=UYVY", "--stream-mmap", "--stream-count=1", "--stream-to",
          folder / "frame"});
    CHECK(fs::file_size(folder / "frame") == size_t{800} * 600 * 2);

    rig.tell({"scene", "signal=1920x1080p24"});
    media({"--set-dv", pad});
    media({"-V", pad + "[fmt:RGB888_1X24/1920x1080]"});
    CHECK_THAT(media({"-p"}),
               Has("fmt:RGB888_1X24/1920x1080 field:none colorspace:srgb] "
                   "[dv.caps:BT.656/1120 min:640x350@13000000 max:1920x1200@165000000 "
                   "stds:CEA-861,DMT,CVT,GTF caps:progressive,reduced-blanking,custom] "
                   "[dv.detect:BT.656/1120 1920x1080p24 (2750x1125) stds: flags:] "
                   "[dv.current:BT.656/1120 1920x1080p24 (2750x1125) stds: flags:]"));
    CHECK(VideoNode(rig.path("Capture")).format() == "RGB3/1920x1080");
    CHECK(VideoNode(rig.path("Capture")).try_to_start() == 0);
    CHECK_THAT(read_file(folder / "trace"),
               Has(R"("edid":"00ffffffffffff00)") && Has(R"("pixelclock":74250000)"));
}

TEST_CASE("A bad signal names its cause, and changes nothing", "[hdmi][preload]") {
    const Rig rig(Words{"hdmi", small_board});
    const std::pair<std::string, std::string> cases[] = {
        {"off", "none or unstable"},
        {"720p", "like 1280x720p60"},
        {"1280x720p99999999999", "like 1280x720p60"},
        {"1280x720p75", "1280x720p50, 1280x720p60"},
        {"1280x720p60 (100x100)", "less than the picture's"},
        {"0x0p60 (8x8)", "1 to 16384 pixels"},
        {"64x48p0 (80x60)", "1 to 1000 frames"},
        {"none,entity=Sensor", "no HDMI bridge"},
        {"none,light=-1", "light="}};
    for (const auto& [spec, cause] : cases) {
        const Outcome outcome = rig.attempt({"scene", "signal=" + spec});
        CHECK(outcome.status != 0);
        CHECK_THAT(outcome.err, Has(cause));
    }
    CHECK(timings_summary(detected_on(OpenNode(rig.path("Capture")))) ==
          "1280x720 of 1650x750 at 74250000");
}

}  // namespace subdevsim::test
