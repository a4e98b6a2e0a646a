#pragma once

#include <span>

#include "drivers/core/call/call.hpp"

namespace subdevsim {

class VideoNode;
struct Pipeline;

// Stands between one call and its handler, and is passed at each attempt.
class CallGate {
public:
    virtual ~CallGate() = default;
    // May throw a Refusal, or MustWait if it will wake the file later.
    virtual void pass() = 0;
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

// How the engine is made to fail, and watched. This base class does neither.
class TestRig {
public:
    virtual ~TestRig() = default;

    virtual bool has_faults() const { return false; }
    // Asked once for each call. Null lets the call through.
    virtual std::unique_ptr<CallGate> gate_for(OpenFile& /*file*/, const Operation& /*operation*/) {
        return nullptr;
    }
    // Asked once for each frame of each capture node.
    virtual FrameFault fault_for(const VideoNode& /*capture*/, const Pipeline& /*pipeline*/) {
        return FrameFault::none;
    }
    // STREAMON has found a problem that it had not found the last time.
    virtual void on_invalid_pipeline(VideoNode& /*capture*/, int /*error*/) {}
    // Comes before the client has the answer.
    virtual void record(const CallRecord& /*record*/) {}
};

}  // namespace subdevsim
