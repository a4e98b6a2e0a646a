// Devices that go away: by `unplug`, or with a killed daemon.
#include <libudev.h>
#include <poll.h>

#include "tests/support/clients.hpp"
#include "tests/support/controls.hpp"
#include "tests/support/small_boards.hpp"
#include "tests/support/waiting.hpp"

namespace subdevsim::test {

namespace {

// A character for each node: + if it opens, and - if neither /dev nor its listing has it.
std::string presence(const Rig& rig) {
    const Words listing = names_in("/dev");
    std::string marks;
    for (const auto& node : rig.nodes()) {
        const UniqueFd fd(open(node.path.c_str(), O_RDWR | O_CLOEXEC));
        const bool missing = !fd && errno == ENOENT;
        const bool listed = std::ranges::count(listing, fs::path(node.path).filename().string());
        marks += fd && listed ? '+' : missing && !listed ? '-' : '?';
    }
    return marks;
}

int conditions_of(int fd, int ms) {
    pollfd entry{fd, POLLIN | POLLPRI, 0};
    return poll(&entry, 1, ms) < 0 ? -errno : entry.revents;
}

const Words stalled_flags = {"--fault", "frame=stall"};

// Every way to wait, on two small boards whose frames never come.
struct BlockedClients {
    Rig& rig;
    const SubdevNode sensor = [this] {
        SubdevNode node = rig.subdev("Sensor");
        subscribe(node, V4L2_EVENT_CTRL, V4L2_CID_BRIGHTNESS);
        return node;
    }();
    const VideoNode capture = [this] {
        VideoNode node(rig.path("Capture"));
        node.start();
        return node;
    }();
    const MediaNode media = rig.media();
    const VideoNode reader{rig.path("Capture", 1)};
    EpollSet set{};

    Sleeper dqevent{rig, [this] { return sensor.call(VIDIOC_DQEVENT, v4l2_event{}); }};
    Sleeper dqbuf{rig, [this] { return capture.call_on_buffer(VIDIOC_DQBUF); }};
    Sleeper reading{rig, [this] {
                        char byte = 0;
                        return read(reader.fd(), &byte, 1) < 0 ? errno : 0;
                    }};
    Sleeper polling{rig, [this] { return conditions_of(capture.fd(), long_wait_ms); }};
    Sleeper epolling{rig, [this] {
                         set.control(EPOLL_CTL_ADD, sensor.fd(), EPOLLPRI);
                         return set.wait(long_wait_ms);
                     }};

    void check_asleep() const {
        for (const Sleeper* call : {&dqevent, &dqbuf, &reading, &polling, &epolling})
            CHECK(call->asleep());
    }
};

class UdevMonitor {
public:
    UdevMonitor(const char* source, const char* subsystem)
        : monitor_(udev_monitor_new_from_netlink(udev_.get(), source), udev_monitor_unref) {
        REQUIRE(monitor_);
        REQUIRE(udev_monitor_filter_add_match_subsystem_devtype(monitor_.get(), subsystem,
                                                                nullptr) >= 0);
        REQUIRE(udev_monitor_enable_receiving(monitor_.get()) >= 0);
    }

    int fd() const { return udev_monitor_get_fd(monitor_.get()); }
    // The pending events, as `add /dev/video0`.
    Words take() const {
        Words events;
        while (udev_device* device = udev_monitor_receive_device(monitor_.get())) {
            events.push_back(fmt::format("{} {}", udev_device_get_action(device),
                                         udev_device_get_devnode(device)));
            udev_device_unref(device);
        }
        return events;
    }

private:
    std::unique_ptr<udev, decltype(&udev_unref)> udev_{udev_new(), udev_unref};
    std::unique_ptr<udev_monitor, decltype(&udev_monitor_unref)> monitor_;
};

}  // namespace

TEST_CASE("Boards leave and return, all at once or by name", "[hotplug][clients]") {
    const Rig rig(Words{small_board, "webcam"});
    const std::string original = rig.subdev("Sensor").format({0});
    const dev_t number = device_number(rig.path("Sensor"));
    const Client v4l2_ctl(trixie, "v4l2-ctl", {"-d", rig.path("Capture"), "--info"});
    rig.subdev("Sensor").set_format({0}, "RGB888_1X24/32x32");

    rig.tell({"unplug", "small"});
    CHECK(presence(rig) == "----++");
    CHECK(
        eventually([&] { return !fs::exists(fmt::format("/sys/dev/char/81:{}", minor(number))); }));
    CHECK(v4l2_ctl.attempt({}).status != 0);
    CHECK_THAT(rig.tell({"status"}), Has("board \"small\" (unplugged)"));
    rig.tell({"unplug"});
    CHECK(presence(rig) == "------");
    rig.tell({"plug", "webcam.0"});
    CHECK(presence(rig) == "----++");
    rig.tell({"plug"});
    CHECK(presence(rig) == "++++++");
    CHECK(device_number(rig.path("Sensor")) == number);
    CHECK(rig.subdev("Sensor").format({0}) == original);
    CHECK_THAT(v4l2_ctl({}), Has("Driver name : subdevsim"));
    CHECK((VideoNode(rig.path("Capture")).capture().bytes == small_bars()));

    const Outcome unknown = rig.attempt({"unplug", "webcan"});
    CHECK(unknown.status == 1);
    CHECK_THAT(unknown.err, Has("no board \"webcan\""));
    CHECK(presence(rig) == "++++++");
}

TEST_CASE("--unplugged holds the nodes back until `plug`", "[hotplug]") {
    const Rig rig({"webcam"}, {"--unplugged"});
    CHECK(rig.nodes().empty());
    CHECK_FALSE(fs::exists("/dev/media0"));
    rig.tell({"plug"});
    CHECK(std::string(MediaNode("/dev/media0").info().driver) == "uvcvideo");

    const std::string script = R"(test ! -e /dev/video0 && "$0" plug && test -c /dev/video0)";
    output_of({subdevsim_path, "run", "--unplugged", "--", "sh", "-c", script, subdevsim_path});
}

TEST_CASE("Unplugging ends blocked calls, and open files stay dead", "[hotplug]") {
    Rig rig({small_board, small_board}, stalled_flags);
    const Words dev_before = names_in("/dev");
    {
        BlockedClients clients{rig};
        clients.check_asleep();
        rig.tell({"unplug"});
        CHECK(clients.dqevent.result() == ENODEV);
        CHECK(clients.dqbuf.result() == ENODEV);
        CHECK(clients.reading.result() == ENODEV);
        CHECK(clients.polling.result() == (POLLERR | POLLHUP | POLLPRI));
        CHECK(clients.epolling.result() == 1);
        CHECK(presence(rig) == "--------");

        const auto check_dead = [&] {
            CHECK(clients.sensor.call(VIDIOC_SUBDEV_G_FMT, uapi::SubdevFormat{}) == ENODEV);
            CHECK(clients.capture.stream_on() == ENODEV);
            CHECK(clients.media.call(MEDIA_IOC_DEVICE_INFO, media_device_info{}) == EIO);
            CHECK(conditions_of(clients.media.fd(), 0) == (POLLERR | POLLHUP));
            CHECK(clients.set.ready() == Words{fmt::format("0:{}", POLLERR | POLLHUP | POLLPRI)});
        };
        check_dead();
        rig.tell({"fault", "clear"});
        rig.tell({"plug"});
        CHECK(presence(rig) == "++++++++");
        CHECK((VideoNode(rig.path("Capture")).capture().bytes == small_bars()));
        check_dead();
        rig.tell({"unplug", "small.0"});
        CHECK(presence(rig) == "----++++");
    }
    rig.tell({"plug"});
    CHECK(presence(rig) == "++++++++");
    CHECK(names_in("/dev") == dev_before);
}

TEST_CASE("libudev monitors get the events that they filter for", "[hotplug][preload]") {
    Rig rig("webcam");
    const UdevMonitor video("udev", "video4linux");
    const UdevMonitor media("udev", "media");
    const UdevMonitor kernel("kernel", "video4linux");
    for (const auto& [command, action] : {std::pair{"unplug", "remove "}, {"plug", "add "}}) {
        CHECK(conditions_of(video.fd(), 0) == 0);
        rig.tell({command});
        rig.tell({command});  // which changes nothing
        CHECK(conditions_of(video.fd(), 0) == POLLIN);
        CHECK(video.take() == Words{action + rig.path("Capture")});
        CHECK(media.take() == Words{action + rig.media_path()});
        CHECK(kernel.take() == Words{action + rig.path("Capture")});
    }

    // A monitor without a daemon falls silent; were it to stay readable, its program would spin.
    rig.kill();
    CHECK(video.take().empty());
    CHECK(conditions_of(video.fd(), 50) == 0);
    CHECK(video.take().empty());
    const Rig successor("webcam");  // clears away what the killed one left
}

TEST_CASE("A killed daemon leaves its clients with errors, and starts again",
          "[hotplug][clients]") {
    const Words boards = {small_board, small_board, "webcam"};
    Rig rig(boards, stalled_flags);
    const Words dev_before = names_in("/dev");
    const OpenNode unplugged(rig.media_path(2));
    Process client(Client(trixie, "v4l2-ctl")
                       .command({"-d", rig.path("Bridge"), "--wait-for-event=ctrl=contrast"}));
    REQUIRE(eventually([&] {
        return rig.tell({"status"}).find(fmt::format("by pid {}", client.pid())) !=
               std::string::npos;
    }));
    rig.tell({"unplug", "webcam"});
    BlockedClients clients{rig};
    clients.check_asleep();
    rig.kill();

    // Through CUSE, the kernel chooses the errors.
    for (Sleeper* call : {&clients.dqevent, &clients.dqbuf, &clients.reading})
        CHECK(call->result() == (on_cuse() ? ECONNABORTED : ENODEV));
    CHECK((clients.polling.result() & POLLERR) != 0);
    CHECK(clients.epolling.result() >= 1);
    CHECK(client.wait().status >= 0);

    const Rig successor(boards);
    CHECK(presence(rig) == "++++++++++");
    CHECK(names_in("/dev") == dev_before);
    CHECK((VideoNode(successor.path("Capture")).capture().bytes == small_bars()));
    CHECK(clients.capture.stream_on() == (on_cuse() ? ENOTCONN : ENODEV));
}

}  // namespace subdevsim::test
