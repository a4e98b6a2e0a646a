#include "daemon/machine/numbering.hpp"

#include <libudev.h>

#include <filesystem>
#include <stdexcept>

namespace subdevsim {

Numbering Numbering::beside_real_devices() {
    Numbering numbering;
    numbering.next_minor_[uapi::video_major] = 256;

    const std::unique_ptr<udev, decltype(&udev_unref)> context(udev_new(), udev_unref);
    const std::unique_ptr<udev_enumerate, decltype(&udev_enumerate_unref)> scan(
        udev_enumerate_new(context.get()), udev_enumerate_unref);
    if (!scan) throw std::runtime_error("cannot list the machine's devices with libudev");
    for (const char* subsystem : {"video4linux", "media", "cuse"})
        udev_enumerate_add_match_subsystem(scan.get(), subsystem);
    udev_enumerate_scan_devices(scan.get());
    for (auto* entry = udev_enumerate_get_list_entry(scan.get()); entry;
         entry = udev_list_entry_get_next(entry)) {
        const std::unique_ptr<udev_device, decltype(&udev_device_unref)> device(
            udev_device_new_from_syspath(context.get(), udev_list_entry_get_name(entry)),
            udev_device_unref);
        if (!device) continue;
        numbering.names_.emplace(udev_device_get_sysname(device.get()));
        numbering.numbers_.insert(udev_device_get_devnum(device.get()));
    }
    // A stray file would hide our node just as a real device does.
    for (const auto& entry : std::filesystem::directory_iterator("/dev"))
        numbering.names_.insert(entry.path().filename());
    return numbering;
}

void Numbering::reserve(const std::vector<Node*>& nodes) {
    for (const Node* node : nodes)
        if (node->wanted_number &&
            names_.insert(node_name(node->kind, *node->wanted_number)).second)
            reserved_.insert(node);
}

void Numbering::assign(Node& node) {
    if (reserved_.erase(&node)) {
        node.number = node.wanted_number.value_or(0);
    } else {
        do node.number = next_number_[node.kind]++;
        while (!names_.insert(node.name()).second);
    }
    do node.minor = next_minor_[node_major(node.kind)]++;
    while (!numbers_.insert(node.rdev()).second);
}

}  // namespace subdevsim
