#include "daemon/machine/machine.hpp"

#include <span>

#include "drivers/base/text.hpp"
#include "drivers/scene/scene.hpp"

namespace subdevsim {
namespace {

// The end of the text gives way, where the ABI has no room for both.
std::string with_suffix(std::string_view text, const std::string& suffix, size_t longest) {
    text = text.substr(0, longest - suffix.size());
    return std::string(text.substr(0, valid_utf8_length(text))) + suffix;
}

// Each USB device has a bus of its own. Two of one make are also in different ports, and have
// different serial numbers, as programs tell them apart by these.
DeviceInfo beside_usb_devices(const Machine::Slot& slot, std::span<const Machine::Slot> earlier) {
    DeviceInfo info = slot.device->info();
    bool serial_is_taken = false;
    bool bus_info_is_taken = false;
    for (const Machine::Slot& other_slot : earlier) {
        const DeviceInfo& other = other_slot.device->info();
        if (!other.is_usb()) continue;
        ++info.usb_bus;
        bus_info_is_taken |= other.bus_info == info.bus_info;
        if (other.usb_id != info.usb_id) continue;
        ++info.usb_port;
        serial_is_taken |= !info.serial.empty() && other.serial == info.serial;
    }
    const std::string port = fmt::format("-{}", info.usb_port);
    if (serial_is_taken) info.serial = with_suffix(info.serial, port, 39);
    if (bus_info_is_taken) info.bus_info = with_suffix("usb-" + slot.platform_name, port, 31);
    return info;
}

}  // namespace

std::string path_component(std::string_view text) {
    std::string name;
    for (const char c : text.substr(0, 64))
        name += std::isalnum(static_cast<u8>(c)) || c == '-' ? c : '_';
    return name.empty() ? "_" : name;
}

Machine::Machine(Host& host, const std::vector<Board>& boards) : host_(host) {
    std::map<std::string, u32> instances;
    for (const Board& board : boards) {
        auto device = board.instantiate(host);
        const std::string name = path_component(device->info().board);
        slots_.push_back({board, std::move(device), fmt::format("{}.{}", name, instances[name]++)});
        const Slot& added = slots_.back();
        if (added.device->info().is_usb())
            added.device->set_info(beside_usb_devices(added, {slots_.data(), slots_.size() - 1}));
    }
}

void Machine::set_plugged(const std::string& board, bool plugged) {
    const auto is_meant = [&](const Slot& slot) {
        return board.empty() || board == slot.device->info().board || board == slot.platform_name;
    };
    if (std::ranges::none_of(slots_, is_meant)) {
        std::vector<std::string> names;
        names.reserve(slots_.size());
        for (const Slot& slot : slots_) names.push_back(slot.device->info().board);
        throw std::runtime_error(
            fmt::format("the daemon has no board {}{}", quote(board), suggestion(board, names)));
    }
    for (Slot& slot : slots_) {
        if (!is_meant(slot) || slot.device->is_plugged() == plugged) continue;
        if (plugged) {
            const auto old = std::exchange(slot.device, slot.board.instantiate(host_));
            copy_scenes(*old, *slot.device);
            slot.device->set_info(old->info());
            for (size_t i = 0; i < old->nodes().size(); ++i) {
                slot.device->nodes()[i].number = old->nodes()[i].number;
                slot.device->nodes()[i].minor = old->nodes()[i].minor;
            }
        } else {
            slot.device->unplug();
        }
        plug_changed.emit(slot);
    }
}

std::vector<Node*> Machine::nodes() const {
    std::vector<Node*> nodes;
    for (const Slot& slot : slots_)
        for (Node& node : slot.device->nodes())
            if (slot.device->is_plugged()) nodes.push_back(&node);
    return nodes;
}

Node* Machine::find_node(dev_t rdev) const {
    for (const Slot& slot : slots_)
        for (Node& node : slot.device->nodes())
            if (node.rdev() == rdev && slot.device->is_plugged()) return &node;
    return nullptr;
}

}  // namespace subdevsim
