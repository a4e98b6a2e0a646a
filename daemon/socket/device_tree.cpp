#include "daemon/socket/device_tree.hpp"

#include <fcntl.h>

#include <map>
#include <set>

#include "daemon/socket/udev_record.hpp"
#include "daemon/socket/wire.hpp"

namespace subdevsim {
namespace {

constexpr char tree_marker[] = "subdevsim-tree";
// The library tells our entries by the sticky bit. It hides that, and the right to write, which
// only keeps a file from looking like a placeholder.
constexpr mode_t folder_mode = S_ISVTX | 0755;
constexpr mode_t file_mode = S_ISVTX | 0644;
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
    : root_(std::move(root)) {
    const std::string action = "cannot create " + quote(root_.native());
    // Only a killed daemon's tree is ours to remove.
    if (std::filesystem::exists(root_ / tree_marker)) std::filesystem::remove_all(root_);
    checked(mkdir(root_.c_str(), 0755), action);
    root_fd_.reset(
        checked(open(root_.c_str(), O_PATH | O_NOFOLLOW | O_DIRECTORY | O_CLOEXEC), action));
    add_file(tree_marker, "");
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
        add_folder(folder);

    add_placeholder("udmabuf", makedev(wire::udmabuf_major, wire::udmabuf_minor));
    add_dma_heaps(machine);

    for (const Machine::Slot& slot : machine.slots()) add_board(slot);
}

DeviceTree::~DeviceTree() {
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
}

std::string DeviceTree::device_path(const Node& node, const std::string& platform_name) {
    return fmt::format("/devices/platform/{}{}/{}{}", platform_name, owner_folder(node),
                       node.kind == NodeKind::media ? "" : "video4linux/", node.name());
}

void DeviceTree::remove_board(const Machine::Slot& slot) {
    for (const std::string& path : std::exchange(board_entries_[slot.platform_name], {}))
        unlinkat(root_fd_.get(), path.c_str(), 0);
    std::error_code ignored;
    std::filesystem::remove_all(root_ / platform_folder / slot.platform_name, ignored);
}

void DeviceTree::add_board(const Machine::Slot& slot) {
    Device& device = *slot.device;
    const std::string& platform_name = slot.platform_name;
    added_.clear();
    const std::string folder = platform_folder + platform_name;
    const std::string driver = path_component(device.info().driver);
    const std::string driver_folder = "sys/bus/platform/drivers/" + driver;
    const std::string modalias = "platform:" + path_component(device.info().board);
    add_folder(folder);
    if (device.info().is_usb()) add_usb_device(platform_name, device.info());
    if (!device.info().firmware_node.empty()) add_acpi_node(folder, device.info().firmware_node);
    for (const auto& entity : device.entities())
        if (entity->i2c()) add_i2c_client(folder, *entity);
    add_folder(folder + owner_folder(device) + "/video4linux");
    add_folder(driver_folder);
    add_file(folder + "/uevent", fmt::format("DRIVER={}\nMODALIAS={}\n", driver, modalias));
    add_file(folder + "/modalias", modalias + '\n');
    add_file(folder + "/driver_override", "(null)\n");
    add_link(folder + "/driver", driver_folder);
    add_link(folder + "/subsystem", "sys/bus/platform");
    add_link("sys/bus/platform/devices/" + platform_name, folder);
    add_link(driver_folder + '/' + platform_name, folder);

    for (const Node& node : device.nodes()) add_node(node, platform_name);
    board_entries_[platform_name] = std::exchange(added_, {});
}

// Heaps are the kernel's, so they stay while their board is unplugged.
void DeviceTree::add_dma_heaps(const Machine& machine) {
    std::set<std::string> names;
    for (const Machine::Slot& slot : machine.slots())
        for (const std::string& name : slot.device->info().dma_heaps) {
            add_folder("dev/dma_heap");
            const auto minor = static_cast<u32>(names.size());
            if (names.insert(name).second)
                add_placeholder("dma_heap/" + name, makedev(wire::dma_heap_major, minor));
        }
}

void DeviceTree::add_acpi_node(const std::string& folder, const std::string& path) {
    add_folder(folder + "/firmware_node");
    add_file(folder + "/firmware_node/path", path + '\n');
}

void DeviceTree::add_i2c_client(const std::string& board_folder, const Entity& entity) {
    const Identity::I2cClient& client = *entity.i2c();
    const std::string folder = board_folder + i2c_folder(client);
    const std::string chip = path_component(entity.name().substr(0, entity.name().find(' ')));
    add_folders(folder + "/video4linux");
    add_file(folder + "/name", chip + '\n');
    add_file(folder + "/uevent", fmt::format("DRIVER={0}\nMODALIAS=i2c:{0}\n", chip));
    add_folders("sys/bus/i2c/devices");
    add_link(folder + "/subsystem", "sys/bus/i2c");
    if (client.firmware_node.starts_with('/')) {
        const std::string node = "sys/firmware/devicetree" + client.firmware_node;
        add_folders(node);
        add_link(folder + "/of_node", node);
    } else if (!client.firmware_node.empty()) {
        add_acpi_node(folder, client.firmware_node);
    }
}

void DeviceTree::add_usb_device(const std::string& platform_name, const DeviceInfo& info) {
    const std::string bus = std::to_string(info.usb_bus);
    const std::string name = fmt::format("{}-{}", bus, info.usb_port);
    const std::string hub = fmt::format("{}{}/usb{}", platform_folder, platform_name, bus);
    const std::string device = hub + '/' + name;
    add_folder("dev/v4l/by-id");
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
    add_file("run/udev/data/+usb:" + name,
             UdevRecord::of_usb_device(info, platform_name).database_text());
}

// /sys/bus/usb/devices gets no entry, since libusb could not open what we would list.
void DeviceTree::add_usb_folder(const std::string& folder, std::string_view type,
                                const std::string& driver, const Attributes& attributes) {
    add_folder(folder);
    add_file(folder + "/uevent", fmt::format("DEVTYPE={}\nDRIVER={}\n", type, driver));
    add_folders("sys/bus/usb/devices");
    add_link(folder + "/subsystem", "sys/bus/usb");
    // The hubs' driver must not hide the machine's own.
    if (driver != "usb" || !std::filesystem::exists("/sys/bus/usb/drivers/usb"))
        add_folders("sys/bus/usb/drivers/" + driver);
    add_link(folder + "/driver", "sys/bus/usb/drivers/" + driver);
    for (const auto& [name, value] : attributes)
        if (!value.empty()) add_file(fmt::format("{}/{}", folder, name), value + '\n');
}

void DeviceTree::add_node(const Node& node, const std::string& platform_name) {
    const bool media = node.kind == NodeKind::media;
    const std::string name = node.name();
    const std::string parent = platform_folder + platform_name + owner_folder(node);
    const std::string folder = "sys" + device_path(node, platform_name);
    const std::string number = fmt::format("{}:{}", node_major(node.kind), node.minor);

    add_folder(folder);
    add_file(folder + "/uevent", fmt::format("MAJOR={}\nMINOR={}\nDEVNAME={}\n",
                                             node_major(node.kind), node.minor, name));
    add_file(folder + "/dev", number + '\n');
    add_link("sys/dev/char/" + number, folder);
    if (media) {
        add_file(folder + "/model", node.device.info().model + '\n');
        add_link(folder + "/subsystem", "sys/bus/media");
        add_link("sys/bus/media/devices/" + name, folder);
    } else {
        add_file(folder + "/name", node.label() + '\n');
        add_file(folder + "/index", fmt::format("{}\n", index_in_device(node)));
        add_file(folder + "/dev_debug", "0\n");
        add_link(folder + "/device", parent);
        add_link(folder + "/subsystem", "sys/class/video4linux");
        add_link("sys/class/video4linux/" + name, folder);
    }

    // A program that hears of an entry finds all that it leads to.
    const UdevRecord record = UdevRecord::of_node(node, platform_name);
    add_file("run/udev/data/c" + number, record.database_text());
    add_placeholder(name, node.rdev());
    add_link("dev/char/" + number, "dev/" + name);
    // Two cameras without serial numbers want the same link, and the first keeps it.
    for (const std::string& link : record.links)
        if (!std::filesystem::is_symlink(root_ / "dev" / link))
            add_link("dev/" + link, "dev/" + name);
}

void DeviceTree::add_placeholder(const std::string& name, dev_t rdev) {
    const std::string action = "cannot create " + name;
    const std::string path = "dev/" + name;
    const int root = root_fd_.get();
    constexpr mode_t mode = wire::placeholder_mode & ALLPERMS;
    // It must be whole when inotify tells of it. Its mode is then set again, as udev would.
    const UniqueFd draft = add_file("draft", "");
    added_.back() = path;
    checked(ftruncate(draft.get(), static_cast<off_t>(rdev)), action);
    checked(fchmod(draft.get(), mode), action);
    checked(linkat(root, "draft", root, path.c_str(), 0), action);
    checked(unlinkat(root, "draft", 0), action);
    checked(fchmodat(root, path.c_str(), mode, 0), action);
}

void DeviceTree::add_folder(const std::string& path) {
    if (mkdirat(root_fd_.get(), path.c_str(), folder_mode) != 0 && errno != EEXIST)
        checked(-1, "cannot create " + path);
}

void DeviceTree::add_folders(const std::string& path) {
    std::filesystem::path way;
    for (const auto& name : std::filesystem::path(path)) add_folder(way /= name);
}

UniqueFd DeviceTree::add_file(const std::string& path, std::string_view text) {
    const std::string action = "cannot create " + path;
    UniqueFd fd(checked(
        openat(root_fd_.get(), path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, file_mode),
        action));
    added_.push_back(path);
    if (!text.empty()) checked(write(fd.get(), text.data(), text.size()), action);
    return fd;
}

// Like sysfs, a link climbs to the common ancestor but always ends in its target's name.
void DeviceTree::add_link(const std::string& path, const std::string& target) {
    added_.push_back(path);
    const std::filesystem::path to(target);
    const auto way = to.parent_path().lexically_relative(std::filesystem::path(path).parent_path());
    checked(symlinkat((way / to.filename()).c_str(), root_fd_.get(), path.c_str()),
            "cannot create " + path);
}

}  // namespace subdevsim
