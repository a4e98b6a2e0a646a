// What a client puts into a buffer that it queues.
#include <poll.h>

#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {
namespace {

constexpr char loopback_board[] = R"(version: 1
entities:
  - {name: In, type: output, format: RGB3/64x48, multiplanar: true}
  - {name: Pass, type: filter, format: RGB888_1X24/64x48}
  - {name: Out, type: capture, format: RGB3/64x48}
links:
  - {from: "In:0", to: "Pass:0", flags: [enabled]}
  - {from: "Pass:1", to: "Out:0", flags: [enabled]}
)";

}  // namespace

TEST_CASE("An output buffer keeps its timecode, and is read from its data_offset", "[output]") {
    const Rig rig(loopback_board);
    const VideoNode in(rig.path("In"));
    VideoNode out(rig.path("Out"));
    constexpr u32 offset = 3 * 4096, image = 64 * 48 * 3;
    std::vector<u8> memory(offset, 1);
    memory.resize(offset + image, 200);

    in.ask(VIDIOC_REQBUFS, v4l2_requestbuffers{2, in.type(), USERPTR});
    REQUIRE(in.stream_on() == 0);
    out.start();
    for (const u32 flag : {u32{V4L2_BUF_FLAG_TIMECODE}, 0U}) {
        v4l2_plane plane{0, offset + image, {.userptr = address_of(memory.data())}, offset};
        const v4l2_buffer buffer{.type = in.type(),
                                 .flags = flag,
                                 .timecode = {.frames = 7},
                                 .memory = USERPTR,
                                 .m = {.planes = &plane},
                                 .length = 1};
        in.ask(VIDIOC_QBUF, buffer);
        CHECK(std::ranges::count(out.next().bytes, 200) == image);
        const v4l2_buffer done =
            in.ask(VIDIOC_DQBUF,
                   v4l2_buffer{
                       .type = in.type(), .memory = USERPTR, .m = {.planes = &plane}, .length = 1});
        CHECK((done.flags & V4L2_BUF_FLAG_TIMECODE) == flag);
        CHECK(done.timecode.frames == 7);
    }
}

TEST_CASE("An output node reads each plane of a buffer", "[output]") {
    const Rig rig(R"(version: 1
entities:
  - {name: In, type: output, format: YM12/64x48, formats: [YM12], multiplanar: true}
  - {name: Pass, type: filter, format: YUYV8_1X16/64x48}
  - {name: Out, type: capture, format: YUYV/64x48}
links:
  - {from: "In:0", to: "Pass:0", flags: [enabled]}
  - {from: "Pass:1", to: "Out:0", flags: [enabled]}
)");
    const VideoNode in(rig.path("In"));
    VideoNode out(rig.path("Out"));
    const std::vector<u8> samples[] = {std::vector<u8>(3072, 120), std::vector<u8>(768, 100),
                                       std::vector<u8>(768, 160)};
    v4l2_plane planes[3];
    for (size_t i = 0; i < 3; ++i) {
        const auto size = static_cast<u32>(samples[i].size());
        planes[i] = {size, size, {.userptr = address_of(samples[i].data())}};
    }
    in.ask(VIDIOC_REQBUFS, v4l2_requestbuffers{2, in.type(), USERPTR});
    REQUIRE(in.stream_on() == 0);
    out.start();
    in.ask(VIDIOC_QBUF,
           v4l2_buffer{.type = in.type(), .memory = USERPTR, .m = {.planes = planes}, .length = 3});

    const std::vector<u8> bytes = out.next().bytes;
    const int yuyv[] = {120, 100, 120, 160};
    for (size_t i = 0; i < 4; ++i) CHECK(std::abs(bytes[bytes.size() - 4 + i] - yuyv[i]) <= 2);
}

TEST_CASE("A node that is queued as a dma-buf and then closed does not stop the daemon",
          "[output]") {
    const Rig rig(loopback_board);
    const VideoNode out(rig.path("Out"));
    out.ask(VIDIOC_REQBUFS, v4l2_requestbuffers{2, out.type(), DMABUF});
    for (int round = 0; round < 50; ++round) {
        const OpenNode wrong(rig.media_path());
        REQUIRE(out.call(VIDIOC_QBUF, v4l2_buffer{.type = out.type(),
                                                  .memory = DMABUF,
                                                  .m = {.fd = wrong.fd()}}) == EINVAL);
    }
    CHECK(out.format() == "RGB3/64x48");
}

TEST_CASE("A file of low priority gets ENOTTY for what the node lacks", "[output]") {
    const Rig rig(loopback_board);
    const VideoNode first(rig.path("Out")), second(rig.path("Out"));
    first.ask(VIDIOC_S_PRIORITY, u32{V4L2_PRIORITY_RECORD});
    CHECK(second.call(VIDIOC_S_INPUT, 0) == EBUSY);
    CHECK(second.call(VIDIOC_S_OUTPUT, 0) == ENOTTY);
    CHECK(second.call(VIDIOC_S_CTRL, v4l2_control{V4L2_CID_BRIGHTNESS}) == ENOTTY);
}

TEST_CASE("Polling a node that cannot start logs the cause once", "[output]") {
    Rig rig(loopback_board);
    const VideoNode out(rig.path("Out"));
    out.set_format("RGB3/32x32");
    for (int round = 0; round < 5; ++round) CHECK(out.poll_now(POLLIN) == POLLERR);
    const std::string log = rig.daemon().err();
    CHECK_THAT(log, Has("STREAMON"));
    CHECK(log.find("STREAMON") == log.rfind("STREAMON"));
}

}  // namespace subdevsim::test
