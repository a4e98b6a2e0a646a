#pragma once

#include "drivers/core/subdev/subdev.hpp"
#include "drivers/rpi/pisp/raw.hpp"

namespace subdevsim::pisp {

// The `pisp-fe` sub-device, which measures raw frames on their way to memory.
class FrontEnd : public Subdev {
public:
    enum PadIndex : u32 { stream_pad, config_pad, image0_pad, image1_pad, statistics_pad };

    explicit FrontEnd(bool downstream);

    // These refuse a configuration that could lock the hardware up, or overrun a node's buffers.
    static void check_input(const FrontEndConfig& config);
    static void check_branch(const FrontEndConfig& config, u32 index, const VideoFormat& node);
    // Writes the blocks that are marked as changed. The others keep what they had.
    void program(const FrontEndConfig& config);
    const FrontEndConfig& registers() const { return registers_; }

    State default_state() const override;
    void set_format(State& state, Stream at, const Format& wanted) const override;
    bool ignores_memory_format(Stream at) const override;
    PictureRef render(Stream source, const Inputs& inputs) const override;

private:
    PictureRef render_branch(PictureRef frame, u32 index) const;

    bool downstream_;
    FrontEndConfig registers_{};
};

}  // namespace subdevsim::pisp
