// Dumps with `dv.` lines become HDMI bridges.
#include "tests/support/clients.hpp"
#include "tests/support/hdmi_nodes.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {

namespace {

const std::string dumped_dv_caps =
    "[dv.caps:BT.656/1120 min:640x350@13000000 max:1920x1200@165000000 stds:CEA-861,DMT "
    "caps:progressive]";
const std::string dumped_vga =
    "[dv.current:BT.656/1120 640x480p59 (800x525) stds:CEA-861,DMT flags:]";

// The bridge's source pad comes last, and has these lines.
std::string dump_with_dv(const Words& lines, bool has_socket = false) {
    std::string pads = has_socket ? "\tpad0: Sink\n\t\t" + dumped_dv_caps + "\n\tpad1" : "\tpad0";
    pads += ": Source\n\t\t[fmt:RGB888_1X24/640x480 field:none colorspace:srgb]\n";
    for (const std::string& line : lines) pads += "\t\t" + line + '\n';
    return fmt::format(R"(Media controller API version 6.6.0

Media device information
------------------------
driver          acme-cap
model           Acme Capture
serial
bus info        platform:acme
hw revision     0x0
driver version  6.6.0

Device topology
- entity 1: eye ({}, 1 link)
            type V4L2 subdev subtype Unknown flags 0
            device node name /dev/v4l-subdev0
{}		-> "dma":0 [ENABLED,IMMUTABLE]

- entity 4: dma (1 pad, 1 link)
            type Node subtype V4L flags 0
            device node name /dev/video0
	pad0: Sink
		<- "eye":{} [ENABLED,IMMUTABLE]
)",
                       has_socket ? "2 pads" : "1 pad", pads, has_socket ? 1 : 0);
}

}  // namespace

TEST_CASE("A clone prints its dump's dv lines back", "[hdmi][import][preload][clients]") {
    const Words lines =
        GENERATE(Words{dumped_dv_caps},
                 Words{dumped_dv_caps, "[dv.query:no-link]",
                       "[dv.current:BT.656/1120 0x0p0 (0x0) stds: flags:]"},
                 Words{dumped_dv_caps, "[dv.query:no-lock]", dumped_vga},
                 Words{dumped_dv_caps, "[dv.query:out-of-range]", dumped_vga},
                 Words{"[dv.detect:BT.656/1120 1024x600p59 (1344x635) stds:CVT "
                       "flags:reduced-blanking,0x1000]"},
                 Words{dumped_dv_caps,
                       "[dv.detect:BT.656/1120 1920x1080i30 (2200x1125) stds: flags:]", dumped_vga},
                 Words{dumped_dv_caps,
                       "[dv.detect:BT.656/1120 1280x720p60 (1650x750) stds:CEA-861 "
                       "flags:can-reduce-fps,reduced-fps,CE-video]",
                       dumped_vga});
    const Rig rig(dump_with_dv(lines));
    std::string expected = "colorspace:srgb] ";
    for (const std::string& line : lines) expected += line + ' ';
    CHECK_THAT(Client(trixie, "media-ctl")({"-d", rig.media_path(), "-p"}), Has(expected + "->"));
}

TEST_CASE("A clone's bridge sends the size that it detects, once that is set", "[hdmi][import]") {
    const bool has_socket = GENERATE(false, true);
    const Rig rig(
        {dump_with_dv({dumped_dv_caps,
                       "[dv.detect:BT.656/1120 1280x720p60 (1650x750) stds: flags:]", dumped_vga},
                      has_socket)},
        free_clock);
    const SubdevNode bridge = rig.subdev("eye");
    CHECK(edid_on(bridge).size() == 256);
    take_detected_timings(bridge);
    CHECK(bridge.format({has_socket ? 1U : 0U}) == "RGB888_1X24/1280x720");
    CHECK(timings_summary(bridge.ask(VIDIOC_G_DV_TIMINGS, v4l2_dv_timings{})) ==
          "1280x720 of 1650x750 at 74250000");

    VideoNode dma(rig.path("dma"));
    CHECK(dma.call(VIDIOC_G_DV_TIMINGS, v4l2_dv_timings{}) == ENOTTY);
    dma.set_format("RGB3/1280x720");
    CHECK(dma.capture().bytes.size() == size_t{1280} * 720 * 3);
}

TEST_CASE("A dump with no link gets one from an EDID, or from a signal",
          "[hdmi][import][preload]") {
    const Rig rig(dump_with_dv({dumped_dv_caps, "[dv.query:no-link]", dumped_vga}));
    const SubdevNode bridge = rig.subdev("eye");
    CHECK(query_error_on(bridge) == ENOLINK);
    if (GENERATE(false, true))
        CHECK(write_edid(bridge, std::vector<u8>(128)) == 0);
    else
        rig.tell({"scene", "signal=1280x720p60"});
    CHECK(timings_summary(detected_on(bridge)) == "1280x720 of 1650x750 at 74250000");
}

}  // namespace subdevsim::test
