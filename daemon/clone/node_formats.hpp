#pragma once

#include "daemon/dump/dump.hpp"

namespace subdevsim::clone {

// A dump has no formats for video nodes. This guesses the bus format that each one is meant for.
class NodeFormats {
public:
    explicit NodeFormats(const dump::DeviceDump& device);

    std::optional<Format> of(size_t node) const;

private:
    struct FarEnd {
        size_t entity;
        const dump::PadInfo* pad;
        bool enabled;
    };

    const dump::DeviceDump& device_;
    // For each entity, the likeliest of its links in each direction.
    std::vector<std::optional<FarEnd>> upstream_;
    std::vector<std::optional<FarEnd>> downstream_;
};

}  // namespace subdevsim::clone
