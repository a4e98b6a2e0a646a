#pragma once

#include <optional>

#include "uapi/types.hpp"

namespace subdevsim {

// The part of an entity where frames begin: a sensor, or a video node that reads memory.
class FrameOrigin {
public:
    virtual ~FrameOrigin() = default;

    // 0 if frames come as fast as buffers do.
    virtual u64 frame_period_ns() const = 0;

    // The frame that is being made, counted from the start of streaming.
    u32 frame() const { return frames_begun_ - 1; }
    // When it begins: the sum of the periods since frame 0, whichever clock runs.
    u64 stream_time_ns() const { return stream_time_ns_; }
    // The period that the clock runs at, which a video node may have set.
    u64 current_period_ns() const { return current_period_ns_; }
    void restart() { frames_begun_ = 0; }
    // Comes for all origins of a frame, before any of them begins it.
    virtual void prepare_frame() {}
    // The timestamp of the present frame, if a client has given it.
    virtual std::optional<u64> given_timestamp_ns() const { return std::nullopt; }
    // The period is the time since the frame before.
    void begin_frame(u64 period_ns) {
        stream_time_ns_ = frames_begun_ == 0 ? 0 : stream_time_ns_ + period_ns;
        current_period_ns_ = period_ns;
        ++frames_begun_;
        on_frame_begun();
    }
    // Every picture of the frame has been rendered.
    virtual void end_frame() {}

protected:
    virtual void on_frame_begun() {}

private:
    u32 frames_begun_ = 0;
    u64 stream_time_ns_ = 0;
    u64 current_period_ns_ = 0;
};

}  // namespace subdevsim
