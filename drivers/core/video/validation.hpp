// The checks of STREAMON. They only read.
#pragma once

#include "drivers/core/video/pipeline.hpp"

namespace subdevsim {

struct Problem {
    enum class Kind {
        refused,          // by a driver, for a reason that lies outside the configuration
        unconnected_pad,  // `pad` must have an enabled link
        no_origin,
        missing_stream,   // `link` does not carry stream `stream`, which its sink expects
        bus_mismatch,     // the ends of `link` differ on stream `stream`
        memory_mismatch,  // the video node at one end of `link` does not fit stream `stream`
        other
    };

    Kind kind;
    int error;
    std::string cause;
    const Pad* pad = nullptr;
    const Link* link = nullptr;
    u32 stream = 0;
};

// Why the pipeline cannot run, from its sources down; nothing if it can. Formats mean little
// until the graph is right, so they are checked only then.
std::vector<Problem> find_problems(const VideoNode& capture, const Pipeline& pipeline);

}  // namespace subdevsim
