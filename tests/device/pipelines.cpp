// What STREAMON checks, what a running pipeline holds, and how `explain` helps.
#include <poll.h>

#include "tests/support/clients.hpp"
#include "tests/support/draft_boards.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

namespace {

// Runs the commands that `explain` prints for one node, and returns how many there were.
int follow_advice(const Rig& rig, const std::string& capture) {
    std::string script = "set -e; PATH=" + suite_file(trixie, "bin") + '\n';
    int commands = 0;
    bool ours = false;
    for (const std::string& line : lines_of(explanation(rig))) {
        if (!line.starts_with(' ')) ours = line.starts_with('"' + capture + '"');
        if (!ours || !line.starts_with("    ")) continue;
        script += line + '\n';
        ++commands;
    }
    CAPTURE(script);
    output_of({"/bin/sh", "-c", script});
    return commands;
}

int set_same_format(const SubdevNode& node, At at) {
    return node.call(VIDIOC_SUBDEV_S_FMT,
                     uapi::SubdevFormat{node.which, at.pad, node.raw_format(at), at.stream});
}

}  // namespace

TEST_CASE("Every capture node of the built-in boards starts as it is", "[pipeline]") {
    const Words boards = {"scaling", "read-only", "selections", "serdes", "imx219"};
    const Rig rig(boards, free_clock);
    int captures = 0;
    for (const auto& node : rig.nodes()) {
        if (!node.path.starts_with("/dev/video")) continue;
        CAPTURE(node.path, node.name);
        CHECK(VideoNode(node.path).try_to_start() == 0);
        ++captures;
    }
    CHECK(captures == 12);
    CHECK_THAT(explanation(rig), !Has("would not start"));
}

TEST_CASE("Only a program that knows no pipelines is pointed to the webcam",
          "[pipeline][clients]") {
    Rig rig(Words{small_board}, free_clock);
    const std::string used = GENERATE("nothing", "the topology", "a sub-device", "a link");
    CAPTURE(used);
    // What another process knows does not count.
    Client(trixie, "v4l2-ctl")({"-d", rig.path("Sensor"), "--get-subdev-fmt", "0"});
    if (used == "the topology") rig.media().ask(MEDIA_IOC_G_TOPOLOGY, media_v2_topology{});
    if (used == "a sub-device") rig.subdev("Sensor").format({0});
    if (used == "a link")
        REQUIRE(rig.media().setup_link("Sensor:0", "Bridge:0", MEDIA_LNK_FL_ENABLED) == 0);

    VideoNode node(rig.path("Capture"));
    CHECK(node.try_to_start() == 0);
    CHECK_THAT(rig.daemon().err(), !Has("-b webcam"));
    node.set_format("RGB3/64x46");
    for (int attempt = 0; attempt < 2; ++attempt) CHECK(node.try_to_start() == EPIPE);
    const auto hints = std::ranges::count_if(lines_of(rig.daemon().err()), [](const auto& line) {
        return line.find("-b webcam") != std::string::npos;
    });
    CHECK(hints == (used == "nothing" || used == "the topology" ? 1 : 0));
}

TEST_CASE("STREAMON refuses a broken pipeline, and the daemon says why", "[pipeline][clients]") {
    Rig rig(Words{small_board}, free_clock);
    VideoNode node(rig.path("Capture"));
    const std::string subject = "\"Capture\" (" + rig.path("Capture") + ") ";
    CHECK(explanation(rig) == subject + "would start: RGB3/64x48 from \"Sensor\"\n");

    for (const std::string format :
         {"RGB888_1X24/32x48", "RGB888_1X24/64x24", "YUYV8_1X16/64x48"}) {
        rig.subdev("Sensor").set_format({0}, format);
        CHECK(node.try_to_start() == EPIPE);
        const std::string cause = fmt::format(
            "\"Sensor\":0 gives {0}, \"Bridge\":0 expects RGB888_1X24/64x48\n"
            "    media-ctl -d {1} -V '\"Sensor\":0[fmt:RGB888_1X24/64x48]'\n",
            format, rig.media_path());
        CHECK_THAT(explanation(rig),
                   StartsWith(fmt::format("{}would not start: EPIPE\n  {}", subject, cause)));
        CHECK_THAT(rig.daemon().err(), Has("STREAMON on \"Capture\" failed with EPIPE: " + cause));
    }
    rig.subdev("Sensor").set_format({0}, "RGB888_1X24/64x48");
    for (const char* format : {"RGB3/64x46", "YUYV/64x48"}) {
        node.set_format(format);
        CHECK(node.try_to_start() == EPIPE);
    }

    // A refused start leaves the buffers queued, for the next attempt.
    node.set_format("RGB3/64x48");
    node.allocate(2);
    node.queue(1);
    for (const auto& [from, to] : {std::pair{"Sensor:0", "Bridge:0"}, {"Bridge:1", "Capture:0"}}) {
        REQUIRE(rig.media().setup_link(from, to, 0) == 0);
        CHECK(node.stream_on() == ENOLINK);
        CHECK_THAT(explanation(rig), Has("ENOLINK") && Has("must be connected"));
        CHECK(follow_advice(rig, "Capture") == 1);
    }
    REQUIRE(node.stream_on() == 0);
    CHECK(node.dequeue().bytes == small_bars());
    CHECK_THAT(explanation(rig), StartsWith(subject + "is streaming"));
}

TEST_CASE("The commands of `explain`, run in order, make the node start", "[pipeline][clients]") {
    SECTION("formats") {
        const Rig rig(Words{"scaling"}, free_clock);
        rig.subdev("Sensor").set_format({0}, "SRGGB10_1X10/66x50");
        CHECK(follow_advice(rig, "Capture") == 1);
        VideoNode node(rig.path("Capture"));
        CHECK(node.format() == "GRBG/2046x1534");
        CHECK(node.try_to_start() == 0);
    }
    SECTION("links and formats at once") {
        const Rig rig(Words{small_board}, free_clock);
        REQUIRE(rig.media().setup_link("Sensor:0", "Bridge:0", 0) == 0);
        REQUIRE(rig.media().setup_link("Bridge:1", "Capture:0", 0) == 0);
        rig.subdev("Sensor").set_format({0}, "YUYV8_1X16/32x24");
        CHECK(follow_advice(rig, "Capture") == 3);
        CHECK(VideoNode(rig.path("Capture")).try_to_start() == 0);
    }
    SECTION("streams") {
        const Rig rig(Words{small_serdes()}, free_clock);
        rig.subdev("Sensor 2").set_format({0}, "RGB888_1X24/32x24");
        // The shared link makes it every node's problem; a node's own format is its own.
        CHECK(VideoNode(rig.path("Capture 0")).try_to_start() == EPIPE);
        CHECK_THAT(explanation(rig), Has("\"Sensor 2\":0 gives RGB888_1X24/32x24"));
        VideoNode(rig.path("Capture 2")).set_format("GREY/16x16");
        CHECK(follow_advice(rig, "Capture 0") == 1);
        CHECK(VideoNode(rig.path("Capture 0")).try_to_start() == 0);
        CHECK(VideoNode(rig.path("Capture 2")).try_to_start() == EPIPE);
        CHECK(follow_advice(rig, "Capture 2") == 1);
        CHECK(VideoNode(rig.path("Capture 2")).try_to_start() == 0);
    }
    SECTION("routes") {
        const Rig rig(Words{small_serdes()}, free_clock);
        REQUIRE(rig.subdev("Deserializer").set_routes("0/0->4/0 1/0->4/1") == 0);
        rig.subdev("Sensor 0").set_format({0}, "RGB888_1X24/32x24");
        CHECK(VideoNode(rig.path("Capture 0")).try_to_start() == EINVAL);
        CHECK_THAT(explanation(rig), Has("expects stream 2, which \"Deserializer\":4 does not"));
        follow_advice(rig, "Capture 0");
        CHECK(VideoNode(rig.path("Capture 0")).try_to_start() == 0);
        REQUIRE(rig.subdev("CSI-2 RX").set_routes("0/0->1/0") == 0);
        CHECK(VideoNode(rig.path("Capture 3")).try_to_start() == EPIPE);
        CHECK_THAT(explanation(rig), Has("no active route leads to \"CSI-2 RX\":4"));
        follow_advice(rig, "Capture 3");
        CHECK(VideoNode(rig.path("Capture 3")).try_to_start() == 0);
    }
}

TEST_CASE("A running pipeline is busy, until it stops or its client is killed",
          "[pipeline][clients]") {
    const Rig rig(Words{small_board}, free_clock);
    const SubdevNode bridge = rig.subdev("Bridge");
    const auto changes = [&] {
        const uapi::SubdevSelection crop{ACTIVE, 0, CROP, 0, {0, 0, 64, 48}};
        return std::set{set_same_format(rig.subdev("Sensor"), {0}), set_same_format(bridge, {0}),
                        bridge.call(VIDIOC_SUBDEV_S_SELECTION, uapi::SubdevSelection(crop))};
    };
    VideoNode node(rig.path("Capture"));
    node.start();
    CHECK(changes() == std::set{EBUSY});
    CHECK(rig.media().setup_link("Sensor:0", "Bridge:0", 0) == EBUSY);
    CHECK(set_same_format(rig.subdev("Bridge", TRY), {0}) == 0);
    node.stop();
    CHECK(changes() == std::set{0});

    Process client(Client(trixie, "v4l2-ctl", {"-d", rig.path("Capture")})
                       .command({"--stream-user", "--stream-sleep=count=1,sleep=0"}));
    REQUIRE(eventually([&] { return changes() == std::set{EBUSY}; }));
    client.signal(SIGKILL);
    CHECK(client.wait().status == -SIGKILL);
    CHECK(eventually([&] { return changes() == std::set{0}; }));
    CHECK(node.capture().bytes == small_bars());
    CHECK(rig.media().setup_link("Sensor:0", "Bridge:0", 0) == 0);
}

TEST_CASE("Streams that share a link start and stop independently", "[pipeline]") {
    const Rig rig(Words{small_serdes()}, free_clock);
    const SubdevNode receiver = rig.subdev("CSI-2 RX");
    VideoNode first(rig.path("Capture 0"));
    VideoNode second(rig.path("Capture 1"));
    first.start();
    CHECK(first.next().sequence == 0);
    CHECK(set_same_format(receiver, {0, 0}) == EBUSY);
    CHECK(set_same_format(receiver, {0, 1}) == 0);
    CHECK(set_same_format(rig.subdev("Sensor 1"), {0}) == 0);
    CHECK(receiver.set_routes(receiver.routes()) == EBUSY);

    second.start();
    CHECK(second.next().sequence == 0);
    CHECK(first.next().sequence == 1);
    first.stop();
    for (u32 frame = 1; frame < 5; ++frame) CHECK(second.next().sequence == frame);
    CHECK(set_same_format(receiver, {0, 0}) == 0);
    CHECK(set_same_format(receiver, {0, 1}) == EBUSY);
    CHECK(first.capture().sequence == 0);
    second.stop();
    CHECK(receiver.set_routes(receiver.routes()) == 0);
}

TEST_CASE("A dynamic link switches the picture of a running stream", "[pipeline]") {
    const Rig rig(Words{R"(version: 1
entities:
  - {name: Red, type: sensor, pattern: red, format: RGB888_1X24/8x8}
  - {name: Blue, type: sensor, pattern: blue, format: RGB888_1X24/8x8}
  - {name: Capture, type: capture, format: RGB3/8x8}
links:
  - {from: "Red:0", to: "Capture:0", flags: [enabled, dynamic]}
  - {from: "Blue:0", to: "Capture:0", flags: [dynamic]}
)"},
                  free_clock);
    constexpr u32 off = MEDIA_LNK_FL_DYNAMIC;
    VideoNode node(rig.path("Capture"));
    node.allocate(2);
    node.queue(0);
    REQUIRE(node.stream_on() == 0);
    CHECK(node.dequeue().bytes.at(0) == 255);
    REQUIRE(rig.media().setup_link("Red:0", "Capture:0", off) == 0);
    REQUIRE(rig.media().setup_link("Blue:0", "Capture:0", off | MEDIA_LNK_FL_ENABLED) == 0);
    node.queue(0);
    const Frame frame = node.dequeue();
    CHECK(std::vector(frame.bytes.begin(), frame.bytes.begin() + 3) == std::vector<u8>{0, 0, 255});
    CHECK(set_same_format(rig.subdev("Red"), {0}) == 0);
    CHECK(set_same_format(rig.subdev("Blue"), {0}) == EBUSY);
}

TEST_CASE("An output node feeds a capture node, frame for frame", "[pipeline][clients]") {
    const Rig rig(R"(version: 1
entities:
  - {name: In, type: output, format: RGB3/64x48}
  - {name: Cropper, type: processor, stages: [sink-crop], format: RGB888_1X24/64x48}
  - {name: Out, type: capture, format: RGB3/64x2}
links:
  - {from: "In:0", to: "Cropper:0", flags: [enabled]}
  - {from: "Cropper:1", to: "Out:0", flags: [enabled]}
)");
    rig.subdev("Cropper").set_selection({0}, CROP, "(0,10)/64x2");
    VideoNode in(rig.path("In"));
    VideoNode out(rig.path("Out"));
    in.set_format("RGB3/32x48");
    CHECK(out.try_to_start() == EPIPE);
    CHECK(follow_advice(rig, "Out") == 1);

    for (const u32 memory : usable_memory_types()) {
        CAPTURE(memory);
        out.start();
        in.allocate(2, memory);
        REQUIRE(in.stream_on() == 0);
        CHECK(out.poll_now(POLLIN) == 0);
        for (u32 frame = 0; frame < 3; ++frame) {
            const std::span<u8> sent = in.memory(frame % 2);
            std::ranges::generate(sent, std::minstd_rand(frame + 1));
            in.queue(frame % 2);
            const Frame received = out.next();
            CHECK(received.sequence == frame);
            CHECK(std::ranges::equal(received.bytes, sent.subspan(10 * 64 * 3, 2 * 64 * 3)));
            CHECK(in.dequeue().sequence == frame);
        }
        in.stop();
        out.stop();
    }
}

}  // namespace subdevsim::test
