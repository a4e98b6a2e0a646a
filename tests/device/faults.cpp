// Calls and frames that go wrong on cue.
#include <poll.h>

#include "tests/support/clients.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/waiting.hpp"

namespace subdevsim::test {

namespace {

Words fault_flags(const Words& specs) {
    Words flags = free_clock;
    for (const std::string& spec : specs) flags = flags + Words{"--fault", spec};
    return flags;
}

// A character for each call: x if it failed.
std::string failure_pattern(const OpenNode& node, int calls) {
    std::string pattern;
    while (calls-- > 0)
        pattern += node.call(VIDIOC_SUBDEV_G_FMT, uapi::SubdevFormat{ACTIVE}) ? 'x' : '.';
    return pattern;
}

// The sequence numbers of a new stream, with ! for the error flag.
Words frame_marks(VideoNode& node, int frames) {
    Words marks;
    for (node.start(); frames > 0; --frames) {
        const Frame frame = node.next();
        marks.push_back(std::to_string(frame.sequence) +
                        (frame.flags & V4L2_BUF_FLAG_ERROR ? "!" : ""));
    }
    node.stop();
    return marks;
}

}  // namespace

TEST_CASE("A fault fails the calls that it names, and they change nothing", "[faults][clients]") {
    const std::string spec = "entity=Scaler,ioctl=VIDIOC_SUBDEV_S_FMT,errno=EIO,after=1,times=1";
    const Rig rig({"scaling", small_board}, fault_flags({spec}));
    const SubdevNode scaler = rig.subdev("Scaler");
    const Client media_ctl(trixie, "media-ctl", {"-d", rig.media_path(), "-V"});
    rig.subdev("Sensor").set_format({0}, "SGRBG8_1X8/320x240");
    scaler.set_format({0}, "SGRBG8_1X8/640x480");
    const std::string before = scaler.snapshot();
    const Outcome failed = media_ctl.attempt({"'Scaler':0[fmt:SGRBG8_1X8/800x600]"});
    CHECK(failed.status != 0);
    CHECK_THAT(failed.out + failed.err, Has("Input/output error"));
    CHECK(scaler.snapshot() == before);
    CHECK(scaler.set_format({0}, "SGRBG8_1X8/800x600") == "SGRBG8_1X8/800x600");
    CHECK(rig.tell({"fault", "list"}) == "1\t\"" + spec + "\"\tseen 3\tfired 1\n");

    // Without `entity` and `ioctl`, a fault takes in every call on every node of its board.
    const SubdevNode sensor = rig.subdev("Sensor", ACTIVE, 1);
    const MediaNode media = rig.media(1);
    VideoNode capture(rig.path("Capture", 1));
    subscribe(sensor, V4L2_EVENT_CTRL, V4L2_CID_BRIGHTNESS, V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK);
    capture.allocate(2);
    rig.tell({"fault", "add", "board=small,errno=EREMOTEIO"});
    ControlList list{{number_entry(V4L2_CID_BRIGHTNESS, 5)}};
    CHECK(list.call(sensor, VIDIOC_S_EXT_CTRLS) == EREMOTEIO);
    CHECK(media.call(MEDIA_IOC_DEVICE_INFO, media_device_info{}) == EREMOTEIO);
    CHECK(capture.call_on_buffer(VIDIOC_QBUF) == EREMOTEIO);
    CHECK(capture.stream_on() == EREMOTEIO);
    CHECK(failure_pattern(scaler, 1) == ".");
    rig.tell({"fault", "clear"});
    CHECK(rig.tell({"fault", "list"}).empty());
    CHECK(get_control(sensor, V4L2_CID_BRIGHTNESS) == 128);
    CHECK(take_events(sensor).empty());
    CHECK((capture.buffer_flags(0) & V4L2_BUF_FLAG_QUEUED) == 0);
    CHECK(capture.allocate(0) == 0);  // which a running stream would refuse
}

TEST_CASE("Faults take turns, roll seeded dice and delay calls", "[faults]") {
    Rig rig({small_board, "scaling"},
            fault_flags({"entity=Sensor,ioctl=subdev_g_fmt,errno=EIO,chance=0.5,seed=7,board=small",
                         "entity=Scaler,ioctl=subdev_g_fmt,errno=EIO,chance=50%,seed=7",
                         "entity=Frontend,ioctl=subdev_g_fmt,errno=EIO,chance=0.5,seed=8",
                         "entity=Bridge,ioctl=subdev_g_fmt,errno=16,after=2,times=3",
                         "ioctl=read,errno=EIO,times=1", "ioctl=G_INPUT,errno=EINTR,times=1",
                         "ioctl=G_INPUT,errno=EAGAIN,times=2", "ioctl=G_PRIORITY,errno=ENOSYS",
                         "ioctl=G_CTRL,delay=50ms", "ioctl=S_CTRL,delay=3600s",
                         "ioctl=QUERYCTRL,delay=0.05s,errno=ETIMEDOUT"}));
    const SubdevNode sensor(rig.path("Sensor"), O_RDWR | O_NONBLOCK);
    const std::string rolled = failure_pattern(sensor, 64);
    CHECK(std::ranges::count(rolled, 'x') > 16);
    CHECK(std::ranges::count(rolled, 'x') < 48);
    CHECK(failure_pattern(rig.subdev("Scaler", ACTIVE, 1), 64) == rolled);
    CHECK(failure_pattern(rig.subdev("Frontend", ACTIVE, 1), 64) != rolled);
    CHECK(failure_pattern(rig.subdev("Bridge"), 7) == "..xxx..");

    const VideoNode capture(rig.path("Capture"));
    for (const int error : {EINTR, EAGAIN, 0}) CHECK(capture.call(VIDIOC_G_INPUT, 0) == error);
    CHECK(capture.call(VIDIOC_G_PRIORITY, 0) == (on_cuse() ? ENOTTY : ENOSYS));
    std::vector<u8> frame(small_bars().size());
    CHECK((read(capture.fd(), frame.data(), frame.size()) < 0 ? errno : 0) == EIO);
    CHECK(read(capture.fd(), frame.data(), frame.size()) == std::ssize(frame));
    CHECK((frame == small_bars()));

    // Slow hardware makes a caller wait in spite of O_NONBLOCK.
    const auto start = std::chrono::steady_clock::now();
    CHECK(get_control(sensor, V4L2_CID_BRIGHTNESS) == 128);
    CHECK(std::chrono::steady_clock::now() - start >= 50ms);
    CHECK(sensor.call(VIDIOC_QUERYCTRL, v4l2_queryctrl{V4L2_CID_BRIGHTNESS}) == ETIMEDOUT);
    CHECK(std::chrono::steady_clock::now() - start >= 100ms);

    Sleeper slow(rig,
                 [&] { return sensor.call(VIDIOC_S_CTRL, v4l2_control{V4L2_CID_BRIGHTNESS, 1}); });
    CHECK(slow.asleep());
    CHECK(get_control(sensor, V4L2_CID_BRIGHTNESS) == 128);
    rig.tell({"unplug"});
    CHECK(slow.result() == ENODEV);
}

TEST_CASE("Frames are dropped, flagged and withheld", "[faults][clients]") {
    const Rig rig({small_board}, fault_flags({"entity=Capture,frame=error,after=1,times=1",
                                              "entity=Sensor,frame=drop,after=2,times=2"}));
    const std::string log = Client(trixie, "yavta")({"--userptr", "-c4", rig.path("Capture")});
    for (const char* frame : {"[-] none 0 ", "[E] none 1 ", "[-] none 4 ", "[-] none 5 "})
        CHECK_THAT(log, Has(frame));

    VideoNode node(rig.path("Capture"));
    rig.tell({"fault", "add", "entity=Bridge,frame=stall,after=1,times=5"});
    const auto start = std::chrono::steady_clock::now();
    CHECK(frame_marks(node, 3) == Words{"0", "1", "2"});
    CHECK(std::chrono::steady_clock::now() - start >= 50ms);

    rig.tell({"fault", "add", "frame=stall"});
    node.start();
    pollfd entry{node.fd(), POLLIN, 0};
    CHECK(poll(&entry, 1, 100) == 0);
    rig.tell({"fault", "clear"});
    const Frame first = node.dequeue();
    CHECK(first.sequence == 0);
    CHECK((first.bytes == small_bars()));
}

TEST_CASE("A spec that is malformed, or names nothing real, is refused", "[faults]") {
    const Rig rig(R"(version: 1
entities:
  - {name: 'Left, "A"', type: sensor, format: Y8_1X8/64x64}
  - {name: Lens, type: lens}
)");
    const std::vector<std::pair<std::string, std::string>> refusals = {
        {"entity=Lenz,errno=EIO", "there is no entity \"Lenz\""},
        {"ioctl=VIDIOC_SUBDEV_SET_FMT,errno=EIO", "unknown ioctl"},
        {"board=other,errno=EIO", "there is no board \"other\""},
        {"entity=Lens,ioctl=VIDIOC_QBUF,errno=EIO", "has no node that takes that call"},
        {"entity=Lens,frame=drop", "carries no frames"},
        {"errno=EWHAT", "unknown errno"},
        {"errno=0", "unknown errno"},
        {"erno=EIO", "unknown key"},
        {"errno", "expected key=value"},
        {"entity=Lens", "it does nothing"},
        {"errno=EIO,errno=EIO", "given twice"},
        {"frame=drop,errno=EIO", "does not go with"},
        {"frame=lose", "drop, error or stall"},
        {"errno=EIO,times=0", "from 1 up"},
        {"errno=EIO,after=-1", "from 0 up"},
        {"errno=EIO,chance=nan", "chance= takes"},
        {"errno=EIO,seed=1", "needs chance="},
        {"delay=5h", "delay= takes"},
        {"entity=\"Lens,errno=EIO", "not closed"}};
    // Parsing is the same on both front ends, and a process is dear in the guest.
    for (const auto& [spec, cause] : std::span(refusals).first(on_cuse() ? 2 : refusals.size())) {
        CAPTURE(spec);
        const Outcome outcome = rig.attempt({"fault", "add", spec});
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.err, Has(cause));
    }
    CHECK(rig.tell({"fault", "list"}).empty());
    rig.tell({"fault", "add", R"(entity="Left, \"A\"",errno=EIO)"});
    CHECK(failure_pattern(OpenNode(rig.path("Left, \"A\"")), 1) == "x");

    const Outcome run = cli({"run", "--fault", "entity=Lens,errno=EIO", "--", "echo", "ran"});
    CHECK(run.status == 125);
    CHECK(run.out.empty());
}

}  // namespace subdevsim::test
