// PiSP's compression. Mode 1 keeps eight samples in eight bytes. The even samples share
// one word and the odd ones another. A word's two lowest bits say how coarse its levels are.
// Nothing here branches, so that the loops over it are vectorised.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>

#include "uapi/types.hpp"

namespace subdevsim {

class PispGroup {
public:
    static constexpr u32 pixels = 8;
    static constexpr u32 bytes = 8;

    [[gnu::always_inline]] static void pack(const u16* __restrict in, u8* __restrict out) {
        const Four pairs{word(in), word(in + 2), word(in + 4), word(in + 6)};
        const s32 even = encode(each(pairs, [](s32 pair) { return pair & 0xffff; }));
        const s32 odd = encode(each(pairs, [](s32 pair) { return pair >> 16 & 0xffff; }));
        std::memcpy(out, &even, sizeof even);
        std::memcpy(out + 4, &odd, sizeof odd);
    }

    [[gnu::always_inline]] static void unpack(const u8* __restrict in, u16* __restrict out) {
        const Four even = decode(word(in));
        const Four odd = decode(word(in + 4));
        store(even.a | odd.a << 16, out);
        store(even.b | odd.b << 16, out + 2);
        store(even.c | odd.c << 16, out + 4);
        store(even.d | odd.d << 16, out + 6);
    }

private:
    struct Four {
        s32 a, b, c, d;
    };

    static s32 word(const void* from) {
        s32 value = 0;
        std::memcpy(&value, from, sizeof value);
        return value;
    }
    static void store(s32 value, void* to) { std::memcpy(to, &value, sizeof value); }

    template <class Function>
    [[gnu::always_inline]] static Four each(Four in, Function function) {
        return {function(in.a), function(in.b), function(in.c), function(in.d)};
    }

    // An outer sample is coded as its distance from this.
    static s32 base_beside(s32 inner, s32 mode) {
        return std::min(std::max(inner - 64, 0), mode == 2 ? 384 : 1023);
    }

    // The word for quantised samples in mode 0, 1 or 2, or `otherwise` if they do not fit.
    [[gnu::always_inline]] static s32 as_differences(Four steps, s32 mode, s32 otherwise) {
        const s32 lower = std::min(steps.b, steps.c);
        const bool is_bright = (mode == 2) & (lower >= 384);
        const s32 inner = is_bright ? steps.b : lower;
        const s32 difference = steps.c - (is_bright ? 384 : steps.b - 64);
        const s32 first = steps.a - base_beside(steps.b, mode);
        const s32 last = steps.d - base_beside(steps.c, mode);
        const bool fits = ((inner & ~511) | ((difference | first | last) & ~127)) == 0;
        return fits ? mode | inner << 2 | difference << 11 | first << 18 | last << 25 : otherwise;
    }

    // The finest mode that fits wins. Mode 3 always does.
    [[gnu::always_inline]] static s32 encode(Four levels) {
        const Four coarse = each(levels, [](s32 level) {
            return std::min((level + 128) >> 8, ((level + 256) >> 9) + 47);
        });
        const auto joined = [](s32 first, s32 second) {
            return 2816 * (first >> 4) + 16 * second + (first & 15);
        };
        s32 code = 3 | joined(coarse.a, coarse.b) << 2 | joined(coarse.c, coarse.d) << 17;
        code = as_differences(
            each(levels, [](s32 level) { return std::min((level + 64) >> 7, 511); }), 2, code);
        code = as_differences(each(levels, [](s32 level) { return (level + 32) >> 6; }), 1, code);
        const auto fine = [](s32 level) {
            return std::min((level + 8) >> 4, ((level + 16) >> 5) + 160);
        };
        return as_differences(each(levels, fine), 0, code);
    }

    [[gnu::always_inline]] static Four decode(s32 code) {
        const s32 mode = code & 3;
        const s32 inner = code >> 2 & 511;
        const s32 difference = code >> 11 & 127;
        const bool is_bright = (mode == 2) & (inner >= 384);
        const s32 second = is_bright ? inner : inner + std::max(64 - difference, 0);
        const s32 third = is_bright ? difference + 384 : inner + std::max(difference - 64, 0);
        const Four steps{base_beside(second, mode) + (code >> 18 & 127), second, third,
                         base_beside(third, mode) + (code >> 25 & 127)};

        const s32 left = code >> 2 & 0x7fff;
        const s32 right = code >> 17 & 0x7fff;
        // The factor and the shift divide by 2816.
        const s32 left_high = (left >> 8) * 187 >> 11;
        const s32 right_high = (right >> 8) * 187 >> 11;
        const auto level = [mode](s32 step, s32 coarse) {
            const s32 exact = mode == 0 ? std::max(16 * step, 32 * (step - 160))
                                        : (mode == 1 ? 64 * step : 128 * step);
            return std::min(mode == 3 ? std::max(256 * coarse, 512 * (coarse - 47)) : exact,
                            0xffff);
        };
        return {level(steps.a, 16 * left_high + (left & 15)),
                level(steps.b, (left >> 4) - 176 * left_high),
                level(steps.c, 16 * right_high + (right & 15)),
                level(steps.d, (right >> 4) - 176 * right_high)};
    }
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
