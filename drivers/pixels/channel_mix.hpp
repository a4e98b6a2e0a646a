// Channels of 8 bits, such as luma and chroma, as weighted sums of red, green and blue.
#pragma once

#include <array>

#include "uapi/types.hpp"

namespace subdevsim {

struct ChannelMix {
    // The weights and the offset are in 1024ths, and the sum is rounded down.
    s16 red = 0;
    s16 green = 0;
    s16 blue = 0;
    s32 offset = 0;
    u8 lowest = 0;
    u8 highest = 255;
};

// A sample for each pixel.
void mix_channel(const ChannelMix& mix, const u32* pixels, u8* out, size_t width);
// A sample of each of two channels for each block of 2x2 pixels. The two rows may be the same.
void mix_block_channels(const std::array<ChannelMix, 2>& mixes, const u32* upper, const u32* lower,
                        const std::array<u8*, 2>& out, size_t blocks);

}  // namespace subdevsim
