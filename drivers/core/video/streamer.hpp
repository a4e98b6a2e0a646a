#pragma once

#include <list>

#include "drivers/core/video/frame_clock.hpp"

namespace subdevsim {

// The running pipelines of one device: what they hold busy, and which clock paces which node.
class Streamer {
public:
    explicit Streamer(Host& host) : host_(host) {}

    // Refuses, and reports why, if the node's pipeline is not valid.
    void attach(VideoNode& capture);
    void detach(const VideoNode& capture);
    // A dynamic link has changed under the running pipelines.
    void retrace();
    void poke();
    const std::list<RunningCapture>& captures() const { return captures_; }

private:
    void validate(VideoNode& capture, const Pipeline& pipeline);
    static void claim(const VideoNode& capture, const Pipeline& pipeline, int change);
    void assign_clocks();

    Host& host_;
    std::list<RunningCapture> captures_;
    std::map<FrameOrigin*, std::shared_ptr<FrameClock>> clocks_;
    std::vector<FrameOrigin*> running_origins_;
    // The last reported of each node, since a client that polls tries again and again.
    std::map<const VideoNode*, std::string> complaints_;
};

}  // namespace subdevsim
