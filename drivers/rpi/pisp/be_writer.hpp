#pragma once

#include <optional>
#include <span>
#include <vector>

#include "drivers/pixels/channel_mix.hpp"
#include "drivers/rpi/pisp/be_formats.hpp"
#include "drivers/rpi/pisp/raw.hpp"

namespace subdevsim::pisp {

// The end of one of the back end's outputs. It turns RGB into three channels by a matrix, clips
// them, and stores them. What they mean is the client's affair: BGR is RGB with a matrix that
// swaps.
class OutputWriter {
public:
    // Nothing if the layout is not simulated, or reaches outside the buffers of `node`.
    static std::optional<OutputWriter> of(const BackEndConfig& config, u32 output,
                                          const VideoFormat& node);

    // The image has the output's size.
    void write(Rows rgb, std::span<u8* const> memory) const;

private:
    struct Channel {
        // Where its samples lie.
        size_t plane = 0;
        u32 first_byte = 0;
        u32 step = 1;
        // How many pixels share one.
        u32 across = 1;
        u32 down = 1;
        ChannelMix mix{};
    };

    static std::vector<Channel> place_channels(u32 flags);
    u32 stride_of(const Channel& channel) const;
    u8* row_of(const Channel& channel, std::span<u8* const> memory, u32 y) const;

    ImageLayout layout_{};
    std::vector<PlaneRoom> rooms_;
    std::vector<Channel> channels_;
};

}  // namespace subdevsim::pisp
