// What unmodified clients see of the drafts.
#include "tests/support/compliance.hpp"
#include "tests/support/draft_boards.hpp"

namespace subdevsim::test {

TEST_CASE("libcamera captures from raw-sensor", "[draft][libcamera][preload][clients]") {
    const Rig rig({replaced(small_draft_board("raw-sensor"), "74250", "74250000")}, free_clock);
    const TempFolder folder;
    const Outcome outcome =
        execute(Client("trixie-backports", "cam")
                    .command({"-c1", "-C3", "-s", "role=raw", "--file=" + folder / "#.bin"}),
                {.environment = {"LIBCAMERA_LOG_LEVELS=CameraSensor:DEBUG"}});
    CAPTURE(outcome.out, outcome.err);
    CHECK(outcome.status == 0);
    // 0.8 offers every sensor to its legacy class first, which takes it.
    CHECK_THAT(outcome.err, Has(ran_libcamera_07(outcome) ? "matched by CameraSensorRaw"
                                                          : "matched by CameraSensorLegacy"));
    const Words names = names_in(folder.path());
    REQUIRE(names.size() == 3);
    const std::string frame = read_file(folder / names.back());
    CHECK(frame.size() >= 256 * 192);
    CHECK(std::set(frame.begin(), frame.end()).size() > 1);
}

TEST_CASE("v4l2-compliance fails only the draft sensors' immutable route", "[draft][compliance]") {
    for (const char* board : {"raw-sensor", "hdr"}) {
        CAPTURE(board);
        const Rig rig({small_draft_board(board)}, free_clock);
        const Compliance report({"-m", rig.media_path()});
        report.check_clean_except(rig.path("Sensor"), {"all_route_flags_mask"});
        CHECK_THAT(report.total(), Has("Failed: 2,"));
        report.check_plain_ok(rig.path("CSI-2 RX"), {"Active VIDIOC_SUBDEV_G_ROUTING"});
    }
}

TEST_CASE("v4l2-compliance passes on isp", "[draft][compliance]") {
    const Rig rig({small_draft_board("isp")}, free_clock);
    const Compliance report({"-m", rig.media_path()});
    report.check_clean();
    for (const char* entity : {"Capture", "Statistics", "Parameters", "Input"})
        report.check_plain_ok(rig.path(entity), {"VIDIOC_S_FMT", "VIDIOC_REQBUFS"});
}

TEST_CASE("A board that asks for no draft shows none", "[draft]") {
    for (const char* board : {"scaling", "serdes", "imx219", "vimc"}) {
        const Rig rig(board);
        const MediaNode media = rig.media();
        for (const media_v2_pad& pad : media.topology().pads)
            CHECK_FALSE(pad.flags & MEDIA_PAD_FL_INTERNAL);
        for (const Rig::Listed& listed : rig.nodes()) {
            CAPTURE(board, listed.name);
            const OpenNode node(listed.path);
            for (const u32 request : {VIDIOC_BIND_CONTEXT, VIDIOC_SUBDEV_BIND_CONTEXT})
                CHECK(node.call(request, v4l2_context{static_cast<u32>(media.fd())}) == ENOTTY);
            for (const u32 id :
                 {V4L2_CID_CONFIG_MODEL, V4L2_CID_COLOR_PATTERN, V4L2_CID_AGAIN_MULTI})
                CHECK(node.call(VIDIOC_QUERYCTRL, v4l2_queryctrl{id}) != 0);
            if (!listed.path.starts_with("/dev/v4l-subdev") || media.entity(listed.name).pads == 0)
                continue;
            for (const std::string& code : rig.subdev(listed.name).codes({0}))
                CHECK_FALSE((code.starts_with("RAW_") || code == "CCS_EMBEDDED"));
        }
    }
}

}  // namespace subdevsim::test
