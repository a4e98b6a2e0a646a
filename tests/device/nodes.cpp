// The nodes as files, and their life beside the daemon's.
#include <dirent.h>
#include <libudev.h>
#include <poll.h>

#include "tests/support/clients.hpp"
#include "tests/support/rig.hpp"

namespace subdevsim::test {

namespace {

// Each device of a subsystem as `NODE on PARENT`.
Words udev_devices(const char* subsystem) {
    const std::unique_ptr<udev, decltype(&udev_unref)> context(udev_new(), udev_unref);
    const std::unique_ptr<udev_enumerate, decltype(&udev_enumerate_unref)> scan(
        udev_enumerate_new(context.get()), udev_enumerate_unref);
    udev_enumerate_add_match_subsystem(scan.get(), subsystem);
    udev_enumerate_add_match_is_initialized(scan.get());
    udev_enumerate_scan_devices(scan.get());
    Words found;
    for (auto* entry = udev_enumerate_get_list_entry(scan.get()); entry;
         entry = udev_list_entry_get_next(entry)) {
        const std::unique_ptr<udev_device, decltype(&udev_device_unref)> device(
            udev_device_new_from_syspath(context.get(), udev_list_entry_get_name(entry)),
            udev_device_unref);
        REQUIRE(device);
        const char* node = udev_device_get_devnode(device.get());
        udev_device* parent = udev_device_get_parent(device.get());
        REQUIRE((node && parent));
        CHECK(udev_device_get_devnum(device.get()) == device_number(node));
        found.push_back(fmt::format("{} on {}", node, udev_device_get_syspath(parent)));
    }
    std::ranges::sort(found);
    return found;
}

}  // namespace

TEST_CASE("Nodes are character devices that sysfs knows, until SIGTERM", "[nodes]") {
    Rig rig("scaling");
    CHECK_THAT(rig.daemon().out(), StartsWith(rig.media_path() + "\t\"scaling\"\n") &&
                                       Has(rig.path("Sensor") + "\t\"Sensor\"\n") &&
                                       Has("\"\nready\n"));
    const Words listing = names_in("/dev");
    for (const auto& node : rig.nodes()) {
        CAPTURE(node.path);
        const std::string name = fs::path(node.path).filename();
        const dev_t number = device_number(node.path);
        CHECK(std::ranges::count(listing, name) == 1);
        CHECK((major(number) == 81) == (node.path != rig.media_path()));
        CHECK_THAT(
            read_file(fmt::format("/sys/dev/char/{}:{}/uevent", major(number), minor(number))),
            Has("DEVNAME=" + name + '\n'));

        struct stat status{};
        REQUIRE(fstat(OpenNode(node.path).fd(), &status) == 0);
        CHECK(S_ISCHR(status.st_mode));
        CHECK(status.st_rdev == number);
    }

    // As in the kernel, a sub-device without events cannot be waited for.
    const SubdevNode survivor = rig.subdev("Frontend");
    pollfd waiting{survivor.fd(), POLLPRI, 0};
    CHECK(poll(&waiting, 1, 0) == 1);
    CHECK(waiting.revents == POLLERR);

    rig.stop();
    for (const auto& node : rig.nodes()) CHECK(eventually([&] { return !fs::exists(node.path); }));
    CHECK_FALSE(fs::exists(rig.socket()));
    CHECK(survivor.call(VIDIOC_SUBDEV_G_FMT, uapi::SubdevFormat{}) ==
          (on_cuse() ? ENOTCONN : ENODEV));
}

TEST_CASE("A descriptor of /dev lists the nodes, however it was opened", "[nodes]") {
    const Rig rig("scaling");
    const auto lists_media_node = [&](int fd) {
        DIR* stream = fdopendir(fd);
        REQUIRE(stream);
        bool found = false;
        while (const dirent* entry = readdir(stream))
            found |= fs::path("/dev") / entry->d_name == rig.media_path();
        closedir(stream);
        return found;
    };
    const TempFolder folder;
    fs::create_symlink("/dev", folder / "link");
    const UniqueFd root(open("/", O_RDONLY));
    const UniqueFd dev(open("/dev", O_RDONLY));
    const auto open_other = [&] { return open(folder.path().c_str(), O_RDONLY | O_NOFOLLOW); };

    for (const std::string& path : Words{"dev", "/dev", "dev/", "dev/.", folder / "link/"}) {
        CAPTURE(path);
        CHECK_FALSE(lists_media_node(open_other()));
        CHECK(lists_media_node(openat(root.get(), path.c_str(), O_RDONLY | O_NOFOLLOW)));
    }
    CHECK(lists_media_node(open((folder / "link").c_str(), O_RDONLY)));
    CHECK(lists_media_node(dup2(dev.get(), open_other())));
}

TEST_CASE("udev's links lead to the nodes, for as long as they are plugged",
          "[nodes][preload][clients]") {
    const Rig rig("scaling");
    std::map<std::string, dev_t> links = {{"/dev/media/by-path/platform-scaling.0-media-controller",
                                           device_number(rig.media_path())}};
    for (const auto& node : rig.nodes()) {
        const dev_t number = device_number(node.path);
        const std::string link = fmt::format("/dev/char/{}:{}", major(number), minor(number));
        CHECK(fs::read_symlink(link) == ".." / fs::path(node.path).filename());
        CHECK(std::ranges::count(names_in("/dev/char"), fs::path(link).filename().string()) == 1);
        links[link] = number;
    }
    rig.tell({"unplug"});
    for (const auto& [link, number] : links) CHECK_FALSE(fs::is_symlink(link));
    rig.tell({"plug"});
    for (const auto& [link, number] : links) CHECK(device_number(link) == number);

    const Client v4l2_ctl(trixie, "v4l2-ctl");
    CHECK_THAT(v4l2_ctl({"-z", "platform:scaling", "-d", "Capture", "-V"}), Has("Width/Height"));
}

TEST_CASE("libudev finds the nodes on a platform device", "[nodes][preload]") {
    const Rig rig("scaling");
    const std::string parent = " on /sys/devices/platform/scaling.0";
    CHECK(udev_devices("media") == Words{"/dev/media0" + parent});
    Words expected;
    for (const auto& node : rig.nodes())
        if (node.path != rig.media_path()) expected.push_back(node.path + parent);
    std::ranges::sort(expected);
    CHECK(udev_devices("video4linux") == expected);
}

}  // namespace subdevsim::test
