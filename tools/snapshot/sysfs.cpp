#include "tools/snapshot/sysfs.hpp"

#include <fmt/core.h>

#include <fstream>

#include "drivers/settings/board_text.hpp"

namespace subdevsim::snapshot {
namespace {

namespace fs = std::filesystem;

std::string attribute(const fs::path& file) {
    std::string line;
    std::getline(std::ifstream(file), line);
    return line;
}

// The path in ACPI or in the device tree; empty if it has neither.
std::string firmware_node(const fs::path& device) {
    constexpr std::string_view tree = "/sys/firmware/devicetree";
    std::error_code ignored;
    const std::string node = fs::canonical(device / "of_node", ignored);
    return as_utf8(node.starts_with(tree) ? node.substr(tree.size())
                                          : attribute(device / "firmware_node/path"));
}

}  // namespace

Keys describe_usb_device(const RealNode& node) {
    const fs::path device = node.sysfs_device().parent_path();
    const std::string vendor = device.empty() ? "" : attribute(device / "idVendor");
    if (vendor.empty()) return {};
    Keys keys;
    keys.add("usb_id", quote(vendor + ':' + attribute(device / "idProduct")));
    if (const std::string maker = attribute(device / "manufacturer"); !maker.empty())
        keys.add("manufacturer", yaml_text(as_utf8(maker.substr(0, 63))));
    for (fs::path parent = device; parent.has_relative_path(); parent = parent.parent_path())
        if (const std::string path = firmware_node(parent); !path.empty())
            return keys.add("firmware_node", quote(path));
    return keys;
}

Keys describe_i2c_client(const RealNode& node) {
    const fs::path device = node.sysfs_device();
    const std::string name = device.filename();
    const auto halves = split(name, '-');
    if (halves.size() != 2 || halves[1].size() != 4) return {};
    const auto bus = parse_integer(halves[0]);
    const auto address = parse_integer("0x" + std::string(halves[1]));
    if (!bus || !address) return {};
    Keys keys;
    keys.add("i2c_bus", std::to_string(*bus)).add("i2c_address", fmt::format("{:#04x}", *address));
    if (const std::string path = firmware_node(device); !path.empty())
        keys.add("firmware_node", quote(path));
    return keys;
}

}  // namespace subdevsim::snapshot
