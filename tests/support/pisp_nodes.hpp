// The two ends of the Raspberry Pi 5's camera hardware, driven as libcamera's handler drives them.
#pragma once

#include <cstring>

#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"
#include "uapi/pisp.hpp"

namespace subdevsim::test {

using uapi::pisp::BackEndConfig;
using uapi::pisp::FrontEndConfig;
using uapi::pisp::ImageLayout;

template <class Value>
Value value_in(const Frame& frame, size_t index = 0) {
    Value value{};
    REQUIRE(frame.bytes.size() >= (index + 1) * sizeof value);
    std::memcpy(&value, frame.bytes.data() + index * sizeof value, sizeof value);
    return value;
}

// Returns the errno.
template <class Config>
[[nodiscard]] int queue_config(const VideoNode& node, const Config& config) {
    std::memcpy(node.memory(0).data(), &config, sizeof config);
    return node.call_on_buffer(VIDIOC_QBUF, 0);
}

// The buffers are dma-bufs, and none is queued yet.
inline void start_empty(VideoNode& node) {
    node.allocate(2, DMABUF);
    REQUIRE(node.stream_on() == 0);
}

// The back end, with a flat grey input of 64x32 and one output of RGB.
struct PispBackEnd {
    explicit PispBackEnd(const Rig& rig)
        : input(rig.path("pispbe-input", 1)),
          output(rig.path("pispbe-output1", 1)),
          jobs(rig.path("pispbe-config", 1)) {
        input.set_format("RG16/64x32");
        output.set_format("RGB3/64x32");
        config.bayer_enabled = BackEndConfig::bayer_input;
        config.rgb_enabled = BackEndConfig::output_block << 1;
        config.input = {64, 32, ImageLayout::depth_16, 128};
        config.outputs[1] = {.layout = {64, 32, ImageLayout::three_channels, 192},
                             .limits = {{{0, 0xffff}, {0, 0xffff}}}};
        config.tiles[0] = {
            .input = {0, 0, 64, 32}, .output_width = {0, 64}, .output_height = {0, 32}};
        config.tile_count = 1;
    }

    void start() {
        for (VideoNode* node : {&input, &output, &jobs}) start_empty(*node);
        std::ranges::fill(input.memory(0), 0x40);
    }

    Frame run() const {
        input.queue(0);
        output.queue(0);
        REQUIRE(queue_config(jobs, config) == 0);
        input.dequeue();
        jobs.dequeue();
        return output.dequeue();
    }

    VideoNode input, output, jobs;
    BackEndConfig config{};
};

}  // namespace subdevsim::test
