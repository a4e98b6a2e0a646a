#pragma once

#include <span>

#include "drivers/core/call/call.hpp"

namespace subdevsim {

class VideoNode;
struct Pipeline;

struct CallFault {
    u64 delay_ns = 0;
    int error = 0;
    u32 id = 0;  // of the fault that gave the error
};

enum class FrameFault { none, drop, error, stall };

// An ioctl's argument, and the array that it points to.
struct ArgumentView {
    std::span<const u8> argument;
    std::span<const u8> array;
};

struct CallRecord {
    const OpenFile& file;
    const Call& call;
    ArgumentView in;
    const Answer& answer;
    ArgumentView out;
};

// How the engine is made to fail, and watched.
class TestRig {
public:
    virtual ~TestRig() = default;

    virtual bool has_faults() const = 0;
    // Asked once for each call, and once for each frame of each capture node.
    virtual CallFault fault_for(const OpenFile& file, const Operation& operation) = 0;
    virtual FrameFault fault_for(const VideoNode& capture, const Pipeline& pipeline) = 0;
    // STREAMON has found a problem that it had not found the last time.
    virtual void on_invalid_pipeline(VideoNode& /*capture*/, int /*error*/) {}
    // Comes before the client has the answer.
    virtual void record(const CallRecord& record) = 0;
};

}  // namespace subdevsim
