#include "drivers/pixels/channel_mix.hpp"

#include <algorithm>

#include "drivers/pixels/avx2_rows.hpp"

namespace subdevsim {
namespace {

// It takes the sums of four pixels, with red in the upper half of a word and blue in the lower.
u8 mixed_sample(const ChannelMix& mix, u32 red_and_blue, u32 green) {
    const s32 sum = mix.red * static_cast<s32>(red_and_blue >> 16) +
                    mix.green * static_cast<s32>(green) +
                    mix.blue * static_cast<s32>(red_and_blue & 0xffff);
    return static_cast<u8>(
        std::min<s32>(std::max<s32>((sum + 4 * mix.offset) >> 12, mix.lowest), mix.highest));
}

}  // namespace

void mix_channel(const ChannelMix& mix, const u32* __restrict pixels, u8* __restrict out,
                 size_t width) {
    const ChannelMix by = mix;
    for (size_t x = avx2::mix_channel(mix, pixels, out, width); x < width; ++x)
        out[x] = mixed_sample(by, 4 * (pixels[x] & 0xff00ff), 4 * (pixels[x] >> 8 & 255));
}

void mix_block_channels(const std::array<ChannelMix, 2>& mixes, const u32* __restrict upper,
                        const u32* __restrict lower, const std::array<u8*, 2>& out, size_t blocks) {
    const std::array<ChannelMix, 2> by = mixes;
    u8* __restrict first = out[0];
    u8* __restrict second = out[1];
    for (size_t x = avx2::mix_block_channels(mixes, upper, lower, out, blocks); x < blocks; ++x) {
        const auto sum = [&](u32 mask) {
            return (upper[2 * x] & mask) + (upper[2 * x + 1] & mask) + (lower[2 * x] & mask) +
                   (lower[2 * x + 1] & mask);
        };
        first[x] = mixed_sample(by[0], sum(0xff00ff), sum(0xff00) >> 8);
        second[x] = mixed_sample(by[1], sum(0xff00ff), sum(0xff00) >> 8);
    }
}

}  // namespace subdevsim
