// The checks of STREAMON. They only read.
#pragma once

#include "drivers/core/video/pipeline.hpp"

namespace subdevsim {

struct Problem {
    enum class Kind {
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

    // Formats mean little until the graph is right, so such problems come alone.
    bool is_about_graph() const { return kind <= Kind::missing_stream; }
};

// Why the pipeline cannot run, from its sources down; nothing if it can.
std::vector<Problem> find_problems(const VideoNode& capture, const Pipeline& pipeline);

// The kernel's default rule for the two ends of a link.
bool formats_match(const Format& source, const Format& sink);

}  // namespace subdevsim
