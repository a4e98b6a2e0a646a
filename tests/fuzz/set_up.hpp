// The ioctls that make a real board's pipelines ready to stream, with small frames.
#pragma once

#include "tests/fuzz/requests.hpp"

namespace subdevsim::fuzz {

// For a media node: enables a link to each sink pad that has none.
std::vector<Request> linking_requests(const Node& node);
// For another node: gives it the formats that its links bring, or else small ones.
std::vector<Request> shrinking_requests(const Node& node);

}  // namespace subdevsim::fuzz
