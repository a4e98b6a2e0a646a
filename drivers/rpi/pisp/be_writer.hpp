#pragma once

#include <optional>
#include <span>
#include <vector>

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
    void write(const Image& rgb, std::span<u8* const> memory) const;

private:
    struct Channel {
        // Where its samples lie.
        size_t plane = 0;
        u32 first_byte = 0;
        u32 step = 1;
        // How many pixels share one.
        u32 across = 1;
        u32 down = 1;
        // How they are made, with ten fraction bits, and clipped.
        std::array<s32, 3> weights{};
        s32 offset = 0;
        s32 lowest = 0;
        s32 highest = 255;
    };

    static std::vector<Channel> place_channels(u32 flags);
    static void convert_row(const Channel& channel, const Image& rgb, u32 top, std::span<u8> out);
    u32 stride_of(const Channel& channel) const;

    ImageLayout layout_{};
    std::vector<PlaneRoom> rooms_;
    std::vector<Channel> channels_;
};

}  // namespace subdevsim::pisp
