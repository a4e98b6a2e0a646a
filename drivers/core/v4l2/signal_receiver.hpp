#pragma once

#include <linux/videodev2.h>

#include <optional>
#include <string>

#include "drivers/base/signal.hpp"

namespace subdevsim {

class Entity;
struct Pipeline;

// What the source at the other end of a cable sends.
struct InputSignal {
    enum class Kind { none, unstable, stable };

    Kind kind = Kind::none;
    v4l2_dv_timings timings{};  // of a stable one
};

// The part of an entity that takes video from outside the board, which may change or go away.
class SignalReceiver {
public:
    virtual ~SignalReceiver() = default;

    // Null if the entity cannot tell what arrives.
    virtual const InputSignal* input_signal() const = 0;
    virtual void set_input_signal(const InputSignal& signal) = 0;
    // Why it sends no frames, although its pipeline may stream; empty if it sends them.
    virtual std::string why_no_frames() const = 0;

    // These are its only SOURCE_CHANGE events: a size that a client sets is no news.
    Signal<const v4l2_event&> source_changes;
};

// The entity itself, or for a video node without IO_MC the origin of its frames; otherwise null.
SignalReceiver* signal_receiver_of(Entity& entity);
// The reason of the first receiver among the pipeline's origins that has one.
std::string why_no_frames(const Pipeline& pipeline);

}  // namespace subdevsim
