// What a board can give a video node beyond formats: strides, sizes, rates, fields and a crop.
#include "tests/support/compliance.hpp"
#include "tests/support/raster.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/test.hpp"

namespace subdevsim::test {
namespace {

Rig rig_with_node(const std::string& node_keys, const std::string& sensor_keys = "pattern: ramp",
                  const std::string& bus_format = "RGB888_1X24/64x48") {
    return Rig(Words{fmt::format(R"(version: 1
entities:
  - {{name: Sensor, type: sensor, format: "{}", {}}}
  - {{name: Capture, type: capture, format: RGB3/64x48, {}}}
links:
  - {{from: "Sensor:0", to: "Capture:0", flags: [enabled]}}
)",
                                 bus_format, sensor_keys, node_keys)},
               {"--clock", "free"});
}

v4l2_pix_format with_stride(const VideoNode& node, u32 stride) {
    v4l2_format format = node.raw_format();
    format.fmt.pix.bytesperline = stride;
    return node.ask(VIDIOC_S_FMT, format).fmt.pix;
}

std::vector<u8> line_of(const Frame& frame, size_t stride, size_t y, size_t bytes) {
    const u8* start = &frame.bytes.at(y * stride);
    return {start, start + bytes};
}

constexpr char rated_sizes[] =
    "io_mc: false, formats: [RGB3], sizes: [{size: 64x48, intervals: [1/30, 1/10]}, "
    "{size: 32x24, intervals: [1/60]}]";

}  // namespace

TEST_CASE("A node aligns its stride, and may keep a larger one", "[node-features]") {
    std::vector<u8> plain_line;
    {
        const Rig rig = rig_with_node("stride_alignment: 1");
        VideoNode node(rig.path("Capture"));
        CHECK(with_stride(node, 1000).bytesperline == 192);
        plain_line = line_of(node.capture(), 192, 47, 192);
    }
    const Rig rig = rig_with_node("stride_alignment: 80, keeps_stride: true");
    VideoNode node(rig.path("Capture"));
    CHECK(with_stride(node, 0).bytesperline == 240);
    const v4l2_pix_format absurd = with_stride(node, ~0U);
    CHECK(absurd.sizeimage == u64{absurd.bytesperline} * 48);
    CHECK(with_stride(node, 1000).bytesperline == 1040);
    const Frame frame = node.capture();
    CHECK(frame.bytes.size() == 1040 * 48);
    CHECK(line_of(frame, 1040, 47, 192) == plain_line);
}

TEST_CASE("A node without IO_MC sets its sensor's size, and the pace", "[node-features]") {
    const Rig rig = rig_with_node(rated_sizes);
    VideoNode node(rig.path("Capture"));
    CHECK((node.capabilities() & V4L2_CAP_IO_MC) == 0);
    const auto sizes =
        node.enumerate(VIDIOC_ENUM_FRAMESIZES, v4l2_frmsizeenum{0, V4L2_PIX_FMT_RGB24});
    REQUIRE(sizes.size() == 2);
    CHECK(sizes[1].discrete.width == 32);
    const auto rates =
        node.enumerate(VIDIOC_ENUM_FRAMEINTERVALS, v4l2_frmivalenum{0, V4L2_PIX_FMT_RGB24, 64, 48});
    REQUIRE(rates.size() == 2);
    CHECK(rates[1].discrete.denominator == 10);

    const auto period_us = [&] {
        node.start();
        const s64 first = node.next().time_us;
        const s64 second = node.next().time_us;
        CHECK(node.call(VIDIOC_S_PARM, v4l2_streamparm{node.type()}) == EBUSY);
        node.stop();
        return second - first;
    };
    v4l2_streamparm parameters{node.type()};
    parameters.parm.capture.timeperframe = {1, 12};
    CHECK(node.ask(VIDIOC_S_PARM, parameters).parm.capture.timeperframe.denominator == 10);
    CHECK(period_us() == 100'000);

    CHECK(node.set_format("RGB3/30x20") == "RGB3/32x24");
    CHECK(rig.subdev("Sensor").format({0}) == "RGB888_1X24/32x24");
    CHECK(std::abs(period_us() - 16'666) <= 1);
}

TEST_CASE("A node crops", "[node-features]") {
    const Rig rig = rig_with_node("crop: true");
    VideoNode node(rig.path("Capture"));
    const std::vector<u8> whole = line_of(node.capture(), 192, 0, 192);
    const v4l2_selection crop =
        node.ask(VIDIOC_S_SELECTION, v4l2_selection{node.type(), CROP, 0, {60, 4, 16, 8}});
    CHECK(crop.r.left == 48);
    CHECK(node.format() == "RGB3/16x8");
    CHECK(node.ask(VIDIOC_G_CROP, v4l2_crop{node.type()}).c.top == 4);
    CHECK(node.ask(VIDIOC_CROPCAP, v4l2_cropcap{node.type()}).bounds.width == 64);
    CHECK(line_of(node.capture(), 48, 7, 48) == std::vector(whole.begin() + 144, whole.end()));

    node.allocate(2);
    CHECK(node.call(VIDIOC_S_CROP, v4l2_crop{node.type(), {0, 0, 32, 8}}) == EBUSY);
    rig.subdev("Sensor").set_format({0}, "RGB888_1X24/32x48");
    CHECK(node.stream_on() == EPIPE);
}

TEST_CASE("A node keeps interlaced fields, and can store one after the other", "[node-features]") {
    const Rig rig = rig_with_node("fields: [seq-tb, interlaced]", "pattern: rows",
                                  "RGB888_1X24/64x48 field:seq-tb");
    VideoNode node(rig.path("Capture"));
    v4l2_format format = node.raw_format();
    CHECK(format.fmt.pix.field == V4L2_FIELD_SEQ_TB);
    const Frame frame = node.capture();
    CHECK(line_of(frame, 192, 23, 3) == std::vector<u8>(3, 255));
    CHECK(line_of(frame, 192, 24, 3) == std::vector<u8>(3, 0));
    format.fmt.pix.field = V4L2_FIELD_INTERLACED;
    CHECK(node.ask(VIDIOC_S_FMT, format).fmt.pix.field == V4L2_FIELD_INTERLACED);
    CHECK(node.try_to_start() == EPIPE);
}

TEST_CASE("Nodes with these features pass v4l2-compliance", "[node-features][clients]") {
    for (const char* keys : {"stride_alignment: 80, keeps_stride: true, crop: true", rated_sizes}) {
        CAPTURE(keys);
        const Rig rig = rig_with_node(keys);
        Compliance({"-d", rig.path("Capture")}).check_clean();
    }
}

}  // namespace subdevsim::test
