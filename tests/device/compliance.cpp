#include "tests/support/compliance.hpp"

#include "tests/support/control_board.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

namespace {

const Words media_tests = {"MEDIA_IOC_DEVICE_INFO", "MEDIA_IOC_G_TOPOLOGY",
                           "MEDIA_IOC_ENUM_ENTITIES/LINKS", "MEDIA_IOC_SETUP_LINK"};
const Words format_tests = {"Try VIDIOC_SUBDEV_ENUM_MBUS_CODE", "Try VIDIOC_SUBDEV_G/S_FMT",
                            "Active VIDIOC_SUBDEV_ENUM_MBUS_CODE", "Active VIDIOC_SUBDEV_G/S_FMT"};
const Words selection_tests = {"Try VIDIOC_SUBDEV_G/S_SELECTION",
                               "Active VIDIOC_SUBDEV_G/S_SELECTION"};
const Words control_tests = {"VIDIOC_QUERY_EXT_CTRL/QUERYMENU", "VIDIOC_QUERYCTRL",
                             "VIDIOC_G/S_CTRL", "VIDIOC_G/S/TRY_EXT_CTRLS",
                             "VIDIOC_(UN)SUBSCRIBE_EVENT/DQEVENT"};
const Words video_tests = {"VIDIOC_QUERYCAP", "VIDIOC_G/S_PRIORITY", "VIDIOC_G/S/ENUMINPUT",
                           "VIDIOC_ENUM_FMT", "VIDIOC_G_FMT",        "VIDIOC_TRY_FMT",
                           "VIDIOC_S_FMT",    "VIDIOC_REQBUFS",      "VIDIOC_REMOVE_BUFS"};

// Tests the whole device: under `run` with streaming, and through CUSE without.
Compliance check_board(const Rig& rig, const Words& warnings = {}) {
    Compliance report(Words{"-m", rig.media_path()} + (on_cuse() ? Words{} : Words{"-s3"}));
    report.check_clean(warnings);
    for (const auto& node : rig.nodes()) {
        if (!node.path.starts_with("/dev/video")) continue;
        report.check_plain_ok(node.path, video_tests);
        if (!on_cuse())
            report.check_plain_ok(
                node.path, {"VIDIOC_EXPBUF", "blocking wait", "read/write", "MMAP", "USERPTR"});
    }
    return report;
}

}  // namespace

TEST_CASE("v4l2-compliance passes on scaling", "[compliance]") {
    const Rig rig(Words{board_for_streaming("scaling")}, free_clock);
    const Compliance report = check_board(rig);
    report.check_plain_ok(rig.media_path(), media_tests);
    for (const char* entity : {"Sensor", "Frontend", "Scaler"})
        report.check_plain_ok(rig.path(entity), format_tests);

    // Only the sink has rectangles.
    report.check_plain_ok(
        rig.path("Scaler") + " Sink Pad 0",
        {"Try VIDIOC_SUBDEV_G/S_SELECTION", "Active VIDIOC_SUBDEV_G/S_SELECTION"});
}

TEST_CASE("v4l2-compliance passes on serdes", "[compliance]") {
    const Rig rig(Words{board_for_streaming("serdes")}, free_clock);
    const Compliance report = check_board(rig);
    report.check_plain_ok(rig.media_path(), media_tests);
    Words routers = {"Deserializer", "CSI-2 RX"};
    for (int i = 0; i < 4; ++i) {
        report.check_plain_ok(rig.path(fmt::format("Sensor {}", i)), format_tests);
        routers.push_back(fmt::format("Serializer {}", i));
    }
    for (const std::string& entity : routers)
        report.check_plain_ok(
            rig.path(entity),
            format_tests + Words{"Try VIDIOC_SUBDEV_G_ROUTING", "Active VIDIOC_SUBDEV_G_ROUTING"});
}

TEST_CASE("v4l2-compliance passes on selections", "[compliance]") {
    const Rig rig(Words{"selections"}, free_clock);
    const Compliance report = check_board(rig);
    report.check_plain_ok(rig.path("Cropper") + " Sink Pad 0", selection_tests);
    for (const char* entity : {"Splitter", "Compositor"})
        report.check_plain_ok(rig.path(entity), format_tests + selection_tests);
}

TEST_CASE("v4l2-compliance passes on read-only", "[compliance]") {
    const Rig rig(Words{board_for_streaming("read-only")}, free_clock);
    const Compliance report = check_board(rig);
    for (const char* entity : {"Sensor", "Frontend", "Scaler"})
        report.check_plain_ok(rig.path(entity), format_tests);
    report.check_plain_ok(rig.path("Scaler") + " Sink Pad 0", selection_tests);
}

TEST_CASE("v4l2-compliance passes on imx219", "[compliance]") {
    const Rig rig(Words{board_for_streaming("imx219")}, free_clock);
    // The kernel's driver has no set_selection either, so it is warned for TRY and for ACTIVE.
    const Compliance report = check_board(
        rig, Words(2, "G_SELECTION is supported for target 0 but not VIDIOC_SUBDEV_S_SELECTION"));
    report.check_plain_ok(rig.media_path(), media_tests);
    report.check_plain_ok(rig.path("imx219 1-0010"),
                          format_tests + selection_tests + control_tests);
    report.check_plain_ok(rig.path("Lens"), control_tests);
}

TEST_CASE("v4l2-compliance passes on webcam", "[compliance][webcam]") {
    const Rig rig(Words{"webcam"}, free_clock);
    const Compliance report = check_board(rig);
    report.check_plain_ok(rig.media_path(), media_tests);
    report.check_plain_ok(rig.path("Capture"), control_tests);
}

TEST_CASE("v4l2-compliance passes on hdmi", "[compliance][hdmi]") {
    const Rig rig(Words{"hdmi"}, free_clock);
    const Compliance report = check_board(rig);
    const Words timings_tests = {"VIDIOC_ENUM/G/S/QUERY_DV_TIMINGS", "VIDIOC_DV_TIMINGS_CAP",
                                 "VIDIOC_G/S_EDID"};
    for (const char* entity : {"tc358743 10-000f", "Capture"})
        report.check_plain_ok(rig.path(entity), timings_tests + control_tests);
}

TEST_CASE("v4l2-compliance streams into another node's dma-bufs", "[compliance][preload]") {
    const Rig rig(Words{small_board, small_board}, free_clock);
    const Compliance report({"-d", rig.path("Capture"), "-e", rig.path("Capture", 1), "-s3"});
    report.check_clean();
    report.check_plain_ok(rig.path("Capture"), control_tests + Words{"DMABUF"});
}

TEST_CASE("Streaming through CUSE, v4l2-compliance fails only to map", "[compliance][cuse]") {
    const Rig rig(Words{small_board}, free_clock);
    const Compliance report({"-d", rig.path("Capture"), "-s3"});
    report.check_only_mapping_fails();
    report.check_plain_ok(rig.path("Capture"), control_tests + Words{"read/write", "USERPTR"});
}

TEST_CASE("v4l2-compliance passes on every type of control", "[compliance]") {
    const Rig rig(control_board);
    const Compliance report({"-m", rig.media_path()});
    report.check_clean();
    for (const char* entity : {"Panel", "Twin"})
        report.check_plain_ok(rig.path(entity), control_tests);
}

TEST_CASE("Debian 12's v4l2-compliance passes on scaling's sub-devices", "[compliance]") {
    const Rig rig("scaling");
    const Compliance report({"-m", rig.media_path()}, bookworm);
    // It predates 6.12's names for formats, where it stops enumerating, and max_num_buffers.
    report.check_clean_except(rig.path("Capture"), {"expected 'Y/CbCr 4:2:0'",
                                                    "not reported by ENUM_FMT", "crbufs.reserved"});
    report.check_plain_ok(rig.media_path(), media_tests);
    // It tests pads only if sysfs leads from the node to its media device, and CUSE's does not.
    const Words tests = on_cuse() ? Words{"second"} : format_tests;
    for (const char* entity : {"Sensor", "Frontend", "Scaler"})
        report.check_plain_ok(rig.path(entity), tests);
}

}  // namespace subdevsim::test
