// The few loops that compilers vectorise badly, written for AVX2. Each is the twin of a portable
// loop and gives the same bytes. It does as much of a row as it can, and returns how many items
// that was; the portable loop does the rest. Without AVX2, that is all of it.
#pragma once

#include <array>
#include <span>

#include "drivers/pixels/channel_mix.hpp"

namespace subdevsim::avx2 {

size_t mix_channel(const ChannelMix& mix, const u32* pixels, u8* out, size_t width);
size_t mix_block_channels(const std::array<ChannelMix, 2>& mixes, const u32* upper,
                          const u32* lower, const std::array<u8*, 2>& out, size_t blocks);
// Gives two pixels four bytes, of which `luma_at` is the first with luma. The mixes have no limits.
size_t pack_422(const ChannelMix& luma, const std::array<ChannelMix, 2>& chroma, size_t luma_at,
                const u32* pixels, u8* out, size_t width);

// Applies a matrix in 1024ths to three rows of 12 bits. It does nothing if a weight needs more than
// 16 bits.
size_t mix_colors(const std::array<std::array<s32, 3>, 3>& weights,
                  const std::array<s32, 3>& offsets, const std::array<const u16*, 3>& in,
                  const std::array<u16*, 3>& out, size_t width);

// The places never fall, and the line has eight spare pixels after the last of them.
size_t pick_neighbours(const u32* line, std::span<const u32> places, u32* firsts, u32* seconds);

// These count groups of samples.
size_t pack_csi2_10(const u16* in, u8* out, size_t groups);
size_t unpack_csi2_10(const u8* in, u16* out, size_t groups);
size_t pack_ipu3(const u16* in, u8* out, size_t groups);
size_t unpack_ipu3(const u8* in, u16* out, size_t groups);

}  // namespace subdevsim::avx2
