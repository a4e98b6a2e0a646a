// The keys of each kind of entity that a clone has.
#pragma once

#include "daemon/clone/keys.hpp"
#include "daemon/clone/profile.hpp"

namespace subdevsim::clone {

using Rules = std::vector<Profile::Rule>;

// Its name, id, node and flags.
Keys identity_keys(const Graph& graph, size_t index);

Keys generic_subdev_keys(const Graph& graph, size_t index, const Rules& rules);
Keys generic_node_keys(const Graph& graph, size_t index, const Rules& rules);

// Adds the dump's state to an entity that has a simulated driver.
void add_initial_state(Keys& keys, const dump::EntityInfo& entity);
std::vector<std::string> route_lines(const dump::EntityInfo& entity);

// Adds the controls that nearly every sensor or lens has.
void add_usual_controls(Keys& keys, const Graph& graph, size_t index);
// The ways in which a sensor model might stand for the entity, the likeliest first.
std::vector<Keys> model_candidates(const Graph& graph, size_t index);

}  // namespace subdevsim::clone
