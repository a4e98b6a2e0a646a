#pragma once

#include "drivers/core/subdev/subdev.hpp"

namespace subdevsim::isi {

// One channel of the ISI: it scales down, crops, and converts between YUV and RGB.
class Pipe : public Subdev {
public:
    Pipe();

    State default_state() const override;
    std::vector<u32> codes(const State& state, Stream at) const override;
    void set_format(State& state, Stream at, const Format& wanted) const override;
    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override;
    void set_selection(State& state, Stream at, const SelectionRequest& request) const override;
    PictureRef render(Stream source, const Inputs& inputs) const override;

    Size largest() const;
    // Refuses if a buffer that the pipe needs, its own or the next pipe's, is taken.
    void check_available() const;

private:
    static constexpr Stream sink{0}, source{1};

    void on_stream_start() override { programmed_ = active(); }
    // The pipe that is `offset` places on in the device, or null.
    const Pipe* neighbour(int offset) const;
    bool has_buffers() const;

    State programmed_;
};

}  // namespace subdevsim::isi
