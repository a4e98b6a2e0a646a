#pragma once

#include <map>
#include <vector>

#include "drivers/core/subdev/subdev.hpp"

namespace subdevsim {

class VideoNode;

// The link that feeds a sink pad: the first that is enabled.
Link* active_input(const Pad& sink);

// What starting a capture node involves.
struct Pipeline {
    struct End {
        Entity* entity;
        Stream stream;

        auto operator<=>(const End&) const = default;
    };

    // All that is tied to the node by enabled links and active routes, in either direction, as in
    // the kernel. Upstream pads come first.
    std::vector<Pad*> pads;
    // The video nodes among them.
    std::vector<VideoNode*> nodes;
    // The streams that really flow into the node.
    std::vector<End> streams;
    // Where they begin. The first sets the pace.
    std::vector<Entity*> origins;
    // Why there is no origin, if so.
    std::string dead_end;
    int dead_end_error = EPIPE;

    static Pipeline trace(VideoNode& capture);
};

// The picture that arrives at a capture node now; null if none does.
PictureRef picture_at(const VideoNode& capture);

}  // namespace subdevsim
