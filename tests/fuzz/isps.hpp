// The ISPs of the `params` target, each with a valid configuration.
#pragma once

#include "tests/fuzz/client.hpp"

namespace subdevsim::fuzz {

// An ISP that streams, and waits for its parameters.
struct RunningIsp {
    // A part of the configuration that the hardware reads. Most of a real one is of no effect.
    struct Field {
        size_t offset;
        size_t size;
    };

    Bytes configuration;
    std::vector<Field> fields;
    VideoNode* parameters = nullptr;  // or else the configuration is set by `set_controls`
    VideoNode* input = nullptr;       // or else the frames come from a sensor
    std::function<void(const Bytes& configuration)> set_controls{};
};

struct IspFamily {
    std::string_view name;
    std::string_view board;
    bool has_statistics;
    // The input chooses sizes and formats.
    RunningIsp (*start)(Client& client, Input& input);
};

std::span<const IspFamily> isp_families();
// With a sensor that takes any size, in the place of a real one.
const Boards& board_of(const IspFamily& family);

}  // namespace subdevsim::fuzz
