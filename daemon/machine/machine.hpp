#pragma once

#include <vector>

#include "daemon/board/board.hpp"

namespace subdevsim {

// The boards that one daemon simulates.
class Machine {
public:
    struct Slot {
        Board board;
        std::shared_ptr<Device> device;
        // Under /sys/devices/platform.
        std::string platform_name;
    };

    Machine(Host& host, const std::vector<Board>& boards);

    const std::vector<Slot>& slots() const { return slots_; }
    // Those that are plugged in, in board order.
    std::vector<Node*> nodes() const;
    Node* find_node(dev_t rdev) const;

    // With no name, all boards. A board comes back with its defaults, but with its old numbers
    // and scenes.
    void set_plugged(const std::string& board, bool plugged);
    Signal<const Slot&> plug_changed;

private:
    Host& host_;
    std::vector<Slot> slots_;
};

// Users' text as one harmless path component.
std::string path_component(std::string_view text);

}  // namespace subdevsim
