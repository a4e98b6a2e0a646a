// What udev and sysfs say about a USB camera.
#include <libudev.h>
#include <poll.h>

#include "tests/support/clients.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"

namespace subdevsim::test {
namespace {

using UsbUdev = std::unique_ptr<udev, decltype(&udev_unref)>;
using UsbUdevDevice = std::unique_ptr<udev_device, decltype(&udev_device_unref)>;

std::string text_or_none(const char* text) {
    return text ? text : "(none)";
}

UsbUdevDevice udev_device_at(const UsbUdev& context, const std::string& path) {
    UsbUdevDevice device(udev_device_new_from_devnum(context.get(), 'c', device_number(path)),
                         udev_device_unref);
    REQUIRE(device);
    return device;
}

std::string udev_property(udev_device* device, const char* key) {
    return text_or_none(udev_device_get_property_value(device, key));
}

void check_webcam_properties(udev_device* device) {
    for (const auto& [key, value] : {std::pair{"ID_BUS", "usb"},
                                     {"ID_VENDOR", "subdevsim"},
                                     {"ID_VENDOR_ID", "1d6b"},
                                     {"ID_MODEL", "Simulated_Webcam"},
                                     {"ID_MODEL_ENC", "Simulated\\x20Webcam"},
                                     {"ID_USB_MODEL_ID", "0102"},
                                     {"ID_SERIAL", "subdevsim_Simulated_Webcam_SIM0001"},
                                     {"ID_SERIAL_SHORT", "SIM0001"},
                                     {"ID_USB_DRIVER", "uvcvideo"},
                                     {"ID_PATH", "platform-webcam.0-usb-0:1:1.0"},
                                     {"ID_V4L_CAPABILITIES", ":capture:"}})
        CHECK(udev_property(device, key) == value);
    CHECK_THAT(udev_property(device, "DEVLINKS"),
               Has("/dev/v4l/by-id/usb-subdevsim_Simulated_Webcam_SIM0001-video-index0"));
}

}  // namespace

TEST_CASE("libudev finds the webcam on a USB device, and hears of it", "[webcam][preload]") {
    const Rig rig("webcam");
    const UsbUdev context(udev_new(), udev_unref);
    const UsbUdevDevice node = udev_device_at(context, rig.path("Capture"));
    check_webcam_properties(node.get());
    udev_device* interface =
        udev_device_get_parent_with_subsystem_devtype(node.get(), "usb", "usb_interface");
    udev_device* usb =
        udev_device_get_parent_with_subsystem_devtype(node.get(), "usb", "usb_device");
    REQUIRE((interface && usb));
    CHECK(text_or_none(udev_device_get_driver(interface)) == "uvcvideo");
    CHECK(text_or_none(udev_device_get_driver(usb)) == "usb");
    CHECK(text_or_none(udev_device_get_sysattr_value(usb, "product")) == "Simulated Webcam");
    CHECK(text_or_none(udev_device_get_sysattr_value(usb, "serial")) == "SIM0001");
    CHECK(udev_property(usb, "ID_VENDOR_ID") == "1d6b");

    const std::unique_ptr<udev_monitor, decltype(&udev_monitor_unref)> monitor(
        udev_monitor_new_from_netlink(context.get(), "udev"), udev_monitor_unref);
    REQUIRE(udev_monitor_filter_add_match_subsystem_devtype(monitor.get(), "video4linux",
                                                            nullptr) >= 0);
    REQUIRE(udev_monitor_filter_add_match_tag(monitor.get(), "uaccess") >= 0);
    REQUIRE(udev_monitor_enable_receiving(monitor.get()) >= 0);
    for (const std::string command : {"unplug", "plug"}) {
        rig.tell({command});
        pollfd entry{udev_monitor_get_fd(monitor.get()), POLLIN, 0};
        REQUIRE(poll(&entry, 1, 10'000) == 1);
        const UsbUdevDevice event(udev_monitor_receive_device(monitor.get()), udev_device_unref);
        REQUIRE(event);
        check_webcam_properties(event.get());
        CHECK(names_in("/dev/v4l/by-id").size() == (command == "plug" ? 1 : 0));
    }
}

TEST_CASE("Two webcams differ, also after they return", "[webcam][preload][clients]") {
    const Rig rig(Words{"webcam", "webcam"});
    for (int round = 0; round < 2; ++round) {
        for (const size_t board : {0U, 1U}) {
            const std::string node = rig.path("Capture", board);
            const std::string serial = board ? "SIM0001-2" : "SIM0001";
            const media_device_info info = rig.media(board).info();
            CHECK(info.serial == serial);
            CHECK(info.bus_info == fmt::format("usb-webcam.{}-{}", board, board + 1));
            CHECK(device_number("/dev/v4l/by-id/usb-subdevsim_Simulated_Webcam_" + serial +
                                "-video-index0") == device_number(node));
            CHECK(device_number(
                      fmt::format("/dev/v4l/by-path/platform-webcam.{}-usb-0:{}:1.0-video-index0",
                                  board, board + 1)) == device_number(node));
            CHECK(device_number(fmt::format("/dev/v4l/by-path/platform-webcam.{}-video-index0",
                                            board)) == device_number(node));
        }
        rig.tell({"unplug"});
        rig.tell({"plug"});
    }
    const std::string cameras = Client(trixie, "cam")({"-l"});
    CHECK_THAT(cameras, Has("XHCI-1:1.0-1d6b:0102"));
    CHECK_THAT(cameras, Has("XHCI-2:1.0-1d6b:0102"));
}

TEST_CASE("A USB device's names stay text in links and records", "[webcam][preload]") {
    const std::string board = R"(version: 1
device: {usb_id: "1234:abcd", manufacturer: "../Müller  & Co", model: "a/b\nE:X=1"}
entities:
  - {name: Capture, type: capture, format: YUYV/64x48}
)";
    const Rig rig(Words{board, board});
    const UsbUdev context(udev_new(), udev_unref);
    const UsbUdevDevice node = udev_device_at(context, rig.path("Capture"));
    CHECK(udev_property(node.get(), "ID_MODEL_ENC") == "a\\x2fb\\x0aE:X=1");
    CHECK(udev_property(node.get(), "X") == "(none)");
    const auto links = names_in("/dev/v4l/by-id");
    CHECK(Words(links.begin(), links.end()) == Words{"usb-.._Müller___Co_a_b_E:X=1-video-index0"});
}

}  // namespace subdevsim::test
