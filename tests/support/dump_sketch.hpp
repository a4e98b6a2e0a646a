// A few lines from which a test prints the `media-ctl -p` dump of a graph.
#pragma once

#include "tests/support/test.hpp"

namespace subdevsim::test {

struct DumpSketch {
    // A pad is written as its format, then its rectangles. An entity whose only pad has no format
    // is a video node, and any other without sinks is a sensor.
    struct Entity {
        std::string name;
        Words sinks;
        Words sources;
        std::string route{};
    };
    struct Link {
        std::string source;
        u32 source_pad = 0;
        std::string sink;
        u32 sink_pad = 0;
        std::string flags{};
    };

    std::string driver;
    std::string version;
    std::vector<Entity> entities;
    std::vector<Link> links;

    std::string text() const;
};

}  // namespace subdevsim::test
