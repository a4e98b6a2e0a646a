#pragma once

#include "drivers/core/video/pipeline.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {

// A capture node while it streams.
struct RunningCapture {
    VideoNode* node;
    Pipeline pipeline;
    u32 next_sequence = 0;
};

// Makes the frames of one origin, for all the capture nodes that it paces.
class FrameClock : public std::enable_shared_from_this<FrameClock> {
public:
    FrameClock(Host& host, FrameOrigin& pacer);

    // `followers` are further origins, which make a frame whenever this clock does.
    void set_captures(std::vector<RunningCapture*> captures, std::vector<FrameOrigin*> followers);
    // Something that the next frame waits for may have happened.
    void poke();

private:
    u64 period_ns() const;
    bool has_all_buffers() const;
    bool is_job_ready() const;
    bool is_held() const;
    void start_afresh();
    void wake_at(u64 time_ns);
    void make_frame();
    bool begin_origins(u64 period_ns);
    void announce_frame() const;
    u64 earliest_delivery_ns() const;
    // Takes the next buffer. The result starts to fill it.
    std::function<void()> prepare_render(RunningCapture& capture, bool damaged);
    VideoNode::Fill fill_of(VideoNode& node) const;
    void finish_frame();

    Host& host_;
    FrameOrigin& pacer_;
    std::vector<RunningCapture*> captures_;
    std::vector<FrameOrigin*> followers_;
    std::vector<FrameOrigin*> sending_;
    u64 timestamp_ns_;      // of the last frame
    u64 last_frame_at_ns_;  // when it was really made
    u64 last_delivery_ns_ = 0;
    u32 renders_pending_ = 0;
    bool was_held_ = false;
    bool delivered_nothing_ = false;
    Timer timer_;
};

}  // namespace subdevsim
