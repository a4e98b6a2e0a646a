// What is known of a kernel driver's habits: the files of drivers/profiles.
#pragma once

#include "daemon/clone/graph.hpp"

namespace subdevsim::clone {

class Profile {
public:
    // Board keys for the entities that it matches. Each of these is a map, or null.
    struct Rule {
        const Setting* keys;
        const Setting* sinks;
        const Setting* sources;
        const Setting* pads;
        bool names_entity;  // and does not only match by kind
    };

    // The habits of the dump's driver; null if there are none.
    static const Profile* of(const Graph& graph);
    // Those that choose simulated drivers, and that the dump may suit.
    static std::vector<const Profile*> simulations_of(const Graph& graph);

    const std::string& name() const { return name_; }
    // Keys of the board's `device`, or null.
    const Setting* device_keys() const { return root_.find("device"); }
    // Those that match, in order.
    std::vector<Rule> rules_for(const Graph& graph, size_t entity) const;

    Profile(std::string_view name, std::string_view yaml);

private:
    bool is_for(const Graph& graph) const;

    std::string name_;
    Setting root_;
};

}  // namespace subdevsim::clone
