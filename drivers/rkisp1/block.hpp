#pragma once

#include "drivers/core/subdev/subdev.hpp"

namespace subdevsim::rkisp1 {

// The driver takes a new configuration at any time, but programs the hardware only as it starts.
class Block : public Subdev {
public:
    // The state that the hardware works with.
    const State& running() const { return is_streaming() ? running_ : active(); }

protected:
    explicit Block(u32 function) : Subdev(function) {
        features_.busy_while_streaming = false;
        set_logs_status(false);
    }
    void on_stream_start() override { running_ = active(); }

private:
    State running_;
};

}  // namespace subdevsim::rkisp1
