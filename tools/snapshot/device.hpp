#pragma once

#include "tools/snapshot/context.hpp"
#include "tools/snapshot/graph.hpp"

namespace subdevsim::snapshot {

// One device as a YAML document. `nodes` are those of the machine, and `media` is empty if the
// graph is made up for a lone video node.
std::string describe_device(const Graph& graph, const std::filesystem::path& media,
                            const std::string& board_name,
                            const std::map<dev_t, std::filesystem::path>& nodes,
                            const Context& context);

}  // namespace subdevsim::snapshot
