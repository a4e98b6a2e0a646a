#pragma once

#include "tools/snapshot/context.hpp"
#include "tools/snapshot/keys.hpp"
#include "tools/snapshot/real_subdev.hpp"

namespace subdevsim::snapshot {

// A sub-device's streams that have a format, and what that is.
struct ActiveStreams {
    std::map<Stream, Format> sinks;
    std::map<Stream, Format> sources;

    static ActiveStreams read(const RealSubdev& subdev, const std::vector<u32>& pad_flags);
    bool operator==(const ActiveStreams&) const = default;
};

// The keys that say what a stream lists and takes, and how it follows the sinks.
Keys describe_habits(const RealSubdev& subdev, const ActiveStreams& streams, Stream at,
                     const Context& context);

}  // namespace subdevsim::snapshot
