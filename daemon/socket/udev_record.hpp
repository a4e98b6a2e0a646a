#pragma once

#include <string>
#include <utility>
#include <vector>

#include "drivers/core/media/device.hpp"

namespace subdevsim {

// What Debian's rules make udev note about a device.
struct UdevRecord {
    std::vector<std::string> links;  // below /dev
    std::vector<std::pair<std::string, std::string>> properties;
    std::vector<std::string> tags;

    static UdevRecord of_node(const Node& node, const std::string& platform_name);
    static UdevRecord of_usb_device(const DeviceInfo& info, const std::string& platform_name);

    // As a file in /run/udev/data.
    std::string database_text() const;
    // As the part of an event that udev adds: KEY=value, each ending in a NUL.
    std::string event_text() const;
};

// The attribute `index`, which counts a device's V4L2 nodes.
u32 index_in_device(const Node& node);

}  // namespace subdevsim
