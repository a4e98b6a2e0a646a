#pragma once

#include "tools/snapshot/context.hpp"
#include "tools/snapshot/keys.hpp"
#include "tools/snapshot/real_node.hpp"

namespace subdevsim::snapshot {

// The items of an entity's `controls`.
Texts describe_controls(const RealNode& node, const Context& context);
// Why an entity could not have these items; empty if it could.
std::string controls_error(const Texts& items);

}  // namespace subdevsim::snapshot
