// PiSP's compression. Mode 1 keeps eight samples in eight bytes. The even samples share
// one word and the odd ones another. A word's two lowest bits say how coarse its levels are.
#pragma once

#include <algorithm>

#include "uapi/types.hpp"

namespace subdevsim {

struct PispGroup {
    static constexpr u32 pixels = 8;
    static constexpr u32 bytes = 8;

    static size_t pack_many(const u16* in, u8* out, size_t groups);
    static size_t unpack_many(const u8* in, u16* out, size_t groups);
    static void pack(const u16* in, u8* out) { pack_many(in, out, 1); }
    static void unpack(const u8* in, u16* out) { unpack_many(in, out, 1); }
};

// Mode 2 keeps each sample in a byte, along a curve of six chords that is close to a square root.
struct PispCompandedGroup {
    static constexpr u32 pixels = 8;
    static constexpr u32 bytes = 8;

    static void pack(const u16* __restrict in, u8* __restrict out) {
        for (u32 i = 0; i < pixels; ++i) {
            s32 code = 255;
            for (const auto [shift, origin] : chords)
                code = std::min(code, origin + ((in[i] + (1 << shift >> 1)) >> shift));
            out[i] = static_cast<u8>(code);
        }
    }
    static void unpack(const u8* __restrict in, u16* __restrict out) {
        for (u32 i = 0; i < pixels; ++i) {
            s32 level = 0;
            for (const auto [shift, origin] : chords)
                level = std::max(level, (in[i] - origin) * (1 << shift));
            out[i] = static_cast<u16>(level);
        }
    }

private:
    struct Chord {
        s32 shift;   // of its step
        s32 origin;  // the code at which it would reach black
    };
    static constexpr Chord chords[] = {{4, 0}, {5, 8}, {6, 16}, {7, 32}, {8, 64}, {9, 128}};
};

}  // namespace subdevsim
