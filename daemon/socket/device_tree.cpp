#include "daemon/socket/device_tree.hpp"

#include <map>
#include <set>

#include "daemon/socket/udev_record.hpp"
#include "daemon/socket/wire.hpp"

namespace subdevsim {
namespace {

const std::string platform_folder = "sys/devices/platform/";

// The folder of the device that the nodes belong to, below the platform device's.
std::string owner_folder(const Device& device) {
    const DeviceInfo& info = device.info();
    if (!info.is_usb()) return "";
    return fmt::format("/usb{0}/{0}-{1}/{0}-{1}:1.0", info.usb_bus, info.usb_port);
}

std::string i2c_folder(const Identity::I2cClient& client) {
    return fmt::format("/i2c-{0}/{0}-{1:04x}", client.bus, client.address);
}

std::string owner_folder(const Node& node) {
    return node.entity && node.entity->i2c() ? i2c_folder(*node.entity->i2c())
                                             : owner_folder(node.device);
}

}  // namespace

DeviceTree::DeviceTree(std::filesystem::path root, const Machine& machine)
    : writer_(std::move(root)) {
    for (const char* folder : {"dev",
                               "dev/char",
                               "dev/media",
                               "dev/media/by-path",
                               "dev/v4l",
                               "dev/v4l/by-path",
                               "run",
                               "run/udev",
                               "run/udev/data",
                               "sys",
                               "sys/bus",
                               "sys/bus/media",
                               "sys/bus/media/devices",
                               "sys/bus/platform",
                               "sys/bus/platform/devices",
                               "sys/bus/platform/drivers",
                               "sys/class",
                               "sys/class/video4linux",
                               "sys/dev",
                               "sys/dev/char",
                               "sys/devices",
                               "sys/devices/platform",
                               "sys/firmware"})
        writer_.add_folder(folder);

    writer_.add_link(wire::tree_loop, wire::tree_loop);
    writer_.add_placeholder("dev/udmabuf", makedev(wire::udmabuf_major, wire::udmabuf_minor));
    add_dma_heaps(machine);

    for (const Machine::Slot& slot : machine.slots()) describe_board(slot);
    writer_.write_quickly();
}

std::string DeviceTree::device_path(const Node& node, const std::string& platform_name) {
    return fmt::format("/devices/platform/{}{}/{}{}", platform_name, owner_folder(node),
                       node.kind == NodeKind::media ? "" : "video4linux/", node.name());
}

void DeviceTree::remove_board(const Machine::Slot& slot) {
    for (const std::string& path : std::exchange(board_entries_[slot.platform_name], {}))
        writer_.remove(path);
    writer_.remove_folder(platform_folder + slot.platform_name);
}

void DeviceTree::add_board(const Machine::Slot& slot) {
    describe_board(slot);
    writer_.write_visibly();
}

void DeviceTree::describe_board(const Machine::Slot& slot) {
    Device& device = *slot.device;
    const std::string& platform_name = slot.platform_name;
    writer_.take_added();
    const std::string folder = platform_folder + platform_name;
    const std::string driver = path_component(device.info().driver);
    const std::string driver_folder = "sys/bus/platform/drivers/" + driver;
    const std::string modalias = "platform:" + path_component(device.info().board);
    writer_.add_folder(folder);
    if (device.info().is_usb()) add_usb_device(platform_name, device.info());
    if (!device.info().firmware_node.empty()) add_acpi_node(folder, device.info().firmware_node);
    for (const auto& entity : device.entities())
        if (entity->i2c()) add_i2c_client(folder, *entity);
    writer_.add_folder(folder + owner_folder(device) + "/video4linux");
    writer_.add_folder(driver_folder);
    writer_.add_file(folder + "/uevent", fmt::format("DRIVER={}\nMODALIAS={}\n", driver, modalias));
    writer_.add_file(folder + "/modalias", modalias + '\n');
    writer_.add_file(folder + "/driver_override", "(null)\n");
    writer_.add_link(folder + "/driver", driver_folder);
    writer_.add_link(folder + "/subsystem", "sys/bus/platform");
    writer_.add_link("sys/bus/platform/devices/" + platform_name, folder);
    writer_.add_link(driver_folder + '/' + platform_name, folder);

    for (const Node& node : device.nodes()) add_node(node, platform_name);
    board_entries_[platform_name] = writer_.take_added();
}

// Heaps are the kernel's, so they stay while their board is unplugged.
void DeviceTree::add_dma_heaps(const Machine& machine) {
    std::set<std::string> names;
    for (const Machine::Slot& slot : machine.slots())
        for (const std::string& name : slot.device->info().dma_heaps) {
            writer_.add_folder("dev/dma_heap");
            const auto minor = static_cast<u32>(names.size());
            if (names.insert(name).second)
                writer_.add_placeholder("dev/dma_heap/" + name,
                                        makedev(wire::dma_heap_major, minor));
        }
}

void DeviceTree::add_acpi_node(const std::string& folder, const std::string& path) {
    writer_.add_folder(folder + "/firmware_node");
    writer_.add_file(folder + "/firmware_node/path", path + '\n');
}

void DeviceTree::add_i2c_client(const std::string& board_folder, const Entity& entity) {
    const Identity::I2cClient& client = *entity.i2c();
    const std::string folder = board_folder + i2c_folder(client);
    const std::string chip = path_component(entity.name().substr(0, entity.name().find(' ')));
    writer_.add_folders(folder + "/video4linux");
    writer_.add_file(folder + "/name", chip + '\n');
    writer_.add_file(folder + "/uevent", fmt::format("DRIVER={0}\nMODALIAS=i2c:{0}\n", chip));
    writer_.add_folders("sys/bus/i2c/devices");
    writer_.add_link(folder + "/subsystem", "sys/bus/i2c");
    if (client.firmware_node.starts_with('/')) {
        const std::string node = "sys/firmware/devicetree" + client.firmware_node;
        writer_.add_folders(node);
        writer_.add_link(folder + "/of_node", node);
    } else if (!client.firmware_node.empty()) {
        add_acpi_node(folder, client.firmware_node);
    }
}

void DeviceTree::add_usb_device(const std::string& platform_name, const DeviceInfo& info) {
    const std::string bus = std::to_string(info.usb_bus);
    const std::string name = fmt::format("{}-{}", bus, info.usb_port);
    const std::string hub = fmt::format("{}{}/usb{}", platform_folder, platform_name, bus);
    const std::string device = hub + '/' + name;
    writer_.add_folder("dev/v4l/by-id");
    add_usb_folder(hub, "usb_device", "usb",
                   {{"idVendor", "1d6b"},
                    {"idProduct", "0002"},
                    {"bDeviceClass", "09"},
                    {"busnum", bus},
                    {"devnum", "1"},
                    {"devpath", "0"},
                    {"speed", "480"}});
    add_usb_folder(device, "usb_device", "usb",
                   {{"idVendor", info.usb_vendor()},
                    {"idProduct", info.usb_product()},
                    {"bcdDevice", info.usb_revision()},
                    {"manufacturer", info.manufacturer},
                    {"product", info.model},
                    {"serial", info.serial},
                    {"bDeviceClass", "ef"},
                    {"bDeviceSubClass", "02"},
                    {"bDeviceProtocol", "01"},
                    {"bConfigurationValue", "1"},
                    {"bNumInterfaces", " 2"},
                    {"busnum", bus},
                    {"devnum", "2"},
                    {"devpath", std::to_string(info.usb_port)},
                    {"speed", "480"},
                    {"version", " 2.00"},
                    {"removable", "removable"}});
    // The first interface is for control, and the second for streaming.
    for (const u32 number : {0U, 1U})
        add_usb_folder(fmt::format("{}/{}:1.{}", device, name, number), "usb_interface",
                       path_component(info.driver),
                       {{"bInterfaceNumber", fmt::format("{:02}", number)},
                        {"bInterfaceClass", "0e"},
                        {"bInterfaceSubClass", fmt::format("{:02}", number + 1)},
                        {"bInterfaceProtocol", "00"}});
    writer_.add_file("run/udev/data/+usb:" + name,
                     UdevRecord::of_usb_device(info, platform_name).database_text());
}

// /sys/bus/usb/devices gets no entry, since libusb could not open what we would list.
void DeviceTree::add_usb_folder(const std::string& folder, std::string_view type,
                                const std::string& driver, const Attributes& attributes) {
    writer_.add_folder(folder);
    writer_.add_file(folder + "/uevent", fmt::format("DEVTYPE={}\nDRIVER={}\n", type, driver));
    writer_.add_folders("sys/bus/usb/devices");
    writer_.add_link(folder + "/subsystem", "sys/bus/usb");
    // The hubs' driver must not hide the machine's own.
    if (driver != "usb" || !std::filesystem::exists("/sys/bus/usb/drivers/usb"))
        writer_.add_folders("sys/bus/usb/drivers/" + driver);
    writer_.add_link(folder + "/driver", "sys/bus/usb/drivers/" + driver);
    for (const auto& [name, value] : attributes)
        if (!value.empty()) writer_.add_file(fmt::format("{}/{}", folder, name), value + '\n');
}

void DeviceTree::add_node(const Node& node, const std::string& platform_name) {
    const bool media = node.kind == NodeKind::media;
    const std::string name = node.name();
    const std::string parent = platform_folder + platform_name + owner_folder(node);
    const std::string folder = "sys" + device_path(node, platform_name);
    const std::string number = fmt::format("{}:{}", node_major(node.kind), node.minor);

    writer_.add_folder(folder);
    writer_.add_file(folder + "/uevent", fmt::format("MAJOR={}\nMINOR={}\nDEVNAME={}\n",
                                                     node_major(node.kind), node.minor, name));
    writer_.add_file(folder + "/dev", number + '\n');
    writer_.add_link("sys/dev/char/" + number, folder);
    if (media) {
        writer_.add_file(folder + "/model", node.device.info().model + '\n');
        writer_.add_link(folder + "/subsystem", "sys/bus/media");
        writer_.add_link("sys/bus/media/devices/" + name, folder);
    } else {
        writer_.add_file(folder + "/name", node.label() + '\n');
        writer_.add_file(folder + "/index", fmt::format("{}\n", index_in_device(node)));
        writer_.add_file(folder + "/dev_debug", "0\n");
        writer_.add_link(folder + "/device", parent);
        writer_.add_link(folder + "/subsystem", "sys/class/video4linux");
        writer_.add_link("sys/class/video4linux/" + name, folder);
    }

    // A program that hears of an entry finds all that it leads to.
    const UdevRecord record = UdevRecord::of_node(node, platform_name);
    writer_.add_file("run/udev/data/c" + number, record.database_text());
    writer_.add_placeholder("dev/" + name, node.rdev());
    writer_.add_link("dev/char/" + number, "dev/" + name);
    // Two cameras without serial numbers want the same link, and the first keeps it.
    for (const std::string& link : record.links)
        if (!writer_.has_link("dev/" + link)) writer_.add_link("dev/" + link, "dev/" + name);
}

}  // namespace subdevsim
