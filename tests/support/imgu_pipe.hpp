// One open file on each node of a pipe of the `ipu3` board's ImgU.
#pragma once

#include "tests/support/rig.hpp"
#include "tests/support/video_node.hpp"
#include "uapi/ipu3.hpp"

namespace subdevsim::test {

struct ImguPipe {
    static constexpr size_t device = 1;

    explicit ImguPipe(const Rig& rig, int number = 0)
        : name(fmt::format("ipu3-imgu {}", number)),
          media(rig.media(device)),
          subdev(rig.subdev(name, ACTIVE, device)),
          input(rig.path(name + " input", device)),
          parameters(rig.path(name + " parameters", device)),
          output(rig.path(name + " output", device)),
          viewfinder(rig.path(name + " viewfinder", device)),
          statistics(rig.path(name + " 3a stat", device)) {}

    void link_all() const {
        const auto enable = [&](const std::string& from, const std::string& to) {
            REQUIRE(media.setup_link(name + from, name + to, MEDIA_LNK_FL_ENABLED) == 0);
        };
        enable(" input:0", ":0");
        enable(" parameters:0", ":1");
        enable(":3", " viewfinder:0");
        enable(":4", " 3a stat:0");
    }

    // The sizes after the input feeder, the Bayer down-scaler and the distortion correction.
    void set_stages(const std::string& feeder, const std::string& downscaled,
                    const std::string& corrected) const {
        subdev.set_format({0}, "FIXED/" + corrected);
        subdev.set_selection({0}, CROP, "(0,0)/" + feeder);
        subdev.set_selection({0}, COMPOSE, "(0,0)/" + downscaled);
    }

    std::vector<VideoNode*> nodes() {
        return {&output, &viewfinder, &statistics, &parameters, &input};
    }

    // Each node gets one buffer, which is not queued.
    void start() {
        for (VideoNode* node : nodes()) {
            REQUIRE(node->allocate(1) == 1);
            REQUIRE(node->stream_on() == 0);
        }
    }

    std::string name;
    MediaNode media;
    SubdevNode subdev;
    VideoNode input, parameters, output, viewfinder, statistics;
};

// Where the lowest bit of a pixel lies in a line of the IPU3's packed formats.
inline size_t ipu3_first_bit(size_t x) {
    return x / 25 * 256 + x % 25 * 10;
}

inline u32 ipu3_sample(const u8* line, size_t x) {
    const size_t bit = ipu3_first_bit(x);
    return (line[bit / 8] | line[bit / 8 + 1] << 8) >> bit % 8 & 0x3ff;
}

}  // namespace subdevsim::test
