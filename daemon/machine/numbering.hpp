#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "drivers/core/media/node.hpp"

namespace subdevsim {

// Hands out the lowest free node numbers and minors.
class Numbering {
public:
    // Numbers from 0, for devices that only our own clients see.
    Numbering() = default;
    // Keeps clear of the machine's devices, and of the minors that videodev claims when it loads.
    static Numbering beside_real_devices();

    // Keeps the numbers that boards ask for from going to other nodes.
    void reserve(const std::vector<Node*>& nodes);
    void assign(Node& node);

private:
    std::set<std::string> names_;
    std::set<const Node*> reserved_;
    std::set<dev_t> numbers_;
    std::map<NodeKind, u32> next_number_;
    std::map<u32, u32> next_minor_;
};

}  // namespace subdevsim
