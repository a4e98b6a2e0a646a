#pragma once

#include "drivers/core/media/node.hpp"
#include "tests/fuzz/input.hpp"

namespace subdevsim::fuzz {

inline constexpr u64 argument_address = 0x1000;

// An ioctl, and the client's memory behind it.
struct Request {
    u32 number = 0;
    Bytes argument{};
    Bytes array{};
    Bytes filler{};  // any other memory starts with this

    // Nothing if the range cannot be read.
    std::optional<Bytes> memory(Range range) const;
};

// An ioctl that suits the node, with fields that make sense but for a few.
Request any_request(Input& input, const Node& node);
// What it takes to stream from a video node; nothing for another.
std::vector<Request> streaming_requests(Input& input, const Node& node);

}  // namespace subdevsim::fuzz
