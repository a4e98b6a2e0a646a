// The ioctls that make a real board's pipelines ready to stream, with small frames.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "tests/fuzz/requests.hpp"

namespace subdevsim::fuzz {

Request link_request(const Link& link, bool enabled);
// Has `send` enable a link to each sink pad that has none, and give each node the formats that its
// links bring, or else small ones.
void set_up_small_frames(const std::vector<Node*>& nodes,
                         const std::function<void(const Node&, const Request&)>& send);

}  // namespace subdevsim::fuzz
