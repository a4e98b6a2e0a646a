#pragma once

#include <filesystem>

#include "daemon/machine/machine.hpp"
#include "daemon/socket/tree_writer.hpp"

namespace subdevsim {

// A folder with what the kernel and udev would add to /dev, /sys and /run/udev for our devices.
// The preloaded library lays it over the real ones.
class DeviceTree {
public:
    DeviceTree(std::filesystem::path root, const Machine& machine);

    void add_board(const Machine::Slot& slot);
    void remove_board(const Machine::Slot& slot);
    // A node's folder below /sys, which uevents call DEVPATH.
    static std::string device_path(const Node& node, const std::string& platform_name);

private:
    // An attribute whose value is empty is left out.
    using Attributes = std::vector<std::pair<std::string, std::string>>;

    void describe_board(const Machine::Slot& slot);
    void add_dma_heaps(const Machine& machine);
    void add_acpi_node(const std::string& folder, const std::string& path);
    void add_i2c_client(const std::string& board_folder, const Entity& entity);
    void add_usb_device(const std::string& platform_name, const DeviceInfo& info);
    void add_usb_folder(const std::string& folder, std::string_view type, const std::string& driver,
                        const Attributes& attributes);
    void add_node(const Node& node, const std::string& platform_name);

    TreeWriter writer_;
    std::map<std::string, std::vector<std::string>> board_entries_;
};

}  // namespace subdevsim
