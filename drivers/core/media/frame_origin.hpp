#pragma once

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
    void restart() { frames_begun_ = 0; }
    void begin_frame() {
        ++frames_begun_;
        on_frame_begun();
    }
    // Every picture of the frame has been rendered.
    virtual void end_frame() {}

protected:
    virtual void on_frame_begun() {}

private:
    u32 frames_begun_ = 0;
};

}  // namespace subdevsim
