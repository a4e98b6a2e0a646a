#pragma once

#include "drivers/rkisp1/block.hpp"
#include "drivers/rkisp1/registers.hpp"

namespace subdevsim::rkisp1 {

// Crops, turns Bayer into YUV while it measures, and crops again. Other frames are only cropped.
class Isp : public Block {
public:
    Isp();

    // The ISP that an entity's pad 0 is linked to, directly or through a resizer, or null.
    static Isp* linked_to(const Entity& entity);

    // They go back to their defaults whenever the ISP starts.
    Registers& registers() { return registers_; }
    bool is_measuring() const { return is_streaming() && develops() && registers_.measures(); }
    const Colorimetry& output_color() const { return running().format(output).color; }

    State default_state() const override;
    std::vector<u32> codes(const State& state, Stream at) const override;
    u32 code_flags(Stream at, u32 code) const override;
    std::vector<SizeRange> sizes(const State& state, Stream at, u32 code) const override;
    void set_format(State& state, Stream at, const Format& wanted) const override;
    bool set_colorimetry(State& state, Stream at, const Colorimetry& wanted) const override;
    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override;
    void set_selection(State& state, Stream at, const SelectionRequest& request) const override;
    std::string why_silent(Stream source) const override;
    PictureRef render(Stream source, const Inputs& inputs) const override;

private:
    static constexpr Stream input{0}, params{1}, output{2}, stats{3};

    static void set_output_code(State& state, u32 wanted);
    static void fit_crops(State& state);
    bool develops() const;
    void on_stream_start() override;

    Registers registers_;
};

}  // namespace subdevsim::rkisp1
