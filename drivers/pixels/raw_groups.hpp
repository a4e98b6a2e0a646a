// Rows of raw samples, each alone or in a group that shares its bytes.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>

#include "drivers/pixels/avx2_rows.hpp"
#include "drivers/pixels/pixel_layout.hpp"

namespace subdevsim {

struct RawBytes {
    using Pixel = u16;
    static constexpr PlaneShape shape{1, 1};

    static void pack(const u16* __restrict in, u8* __restrict out, size_t width) {
        for (size_t x = 0; x < width; ++x) out[x] = static_cast<u8>(in[x]);
    }
    static void unpack(const u8* __restrict in, u16* __restrict out, size_t width) {
        std::copy_n(in, width, out);
    }
};

// Each sample lies in the low bits of a little-endian word.
template <u32 Depth>
struct RawWords {
    using Pixel = u16;
    static constexpr PlaneShape shape{1, 2};

    static void pack(const u16* in, u8* out, size_t width) { std::memcpy(out, in, 2 * width); }
    static void unpack(const u8* in, u16* out, size_t width) {
        constexpr u16 mask = (1U << Depth) - 1;
        std::memcpy(out, in, 2 * width);
        for (u16& level : std::span(out, width)) level &= mask;
    }
};

// CSI-2 packing: the high bytes of a group of pixels, and then all their low bits.
template <u32 Depth>
struct Csi2Group {
    static constexpr u32 pixels = Depth == 12 ? 2 : 4;
    static constexpr u32 bytes = pixels * Depth / 8;
    static constexpr u32 low_bits = Depth - 8;
    static constexpr u32 low_mask = (1U << low_bits) - 1;

    static size_t pack_many(const u16* in, u8* out, size_t groups) {
        return Depth == 10 ? avx2::pack_csi2_10(in, out, groups) : 0;
    }
    static size_t unpack_many(const u8* in, u16* out, size_t groups) {
        return Depth == 10 ? avx2::unpack_csi2_10(in, out, groups) : 0;
    }
    static void pack(const u16* __restrict in, u8* __restrict out) {
        u32 low = 0;
        for (u32 i = 0; i < pixels; ++i) {
            out[i] = static_cast<u8>(in[i] >> low_bits);
            low |= (in[i] & low_mask) << i * low_bits;
        }
        for (u32 i = 0; i < bytes - pixels; ++i) out[pixels + i] = static_cast<u8>(low >> 8 * i);
    }
    static void unpack(const u8* __restrict in, u16* __restrict out) {
        u32 low = 0;
        for (u32 i = 0; i < bytes - pixels; ++i) low |= u32{in[pixels + i]} << 8 * i;
        for (u32 i = 0; i < pixels; ++i)
            out[i] = static_cast<u16>(u32{in[i]} << low_bits | (low >> i * low_bits & low_mask));
    }
};

// The IPU3's packing: 25 samples of 10 bits, one after the other from the lowest bit, in 32 bytes.
struct Ipu3Group {
    static constexpr u32 pixels = 25;
    static constexpr u32 bytes = 32;
    static constexpr auto pack_many = avx2::pack_ipu3;
    static constexpr auto unpack_many = avx2::unpack_ipu3;

    // Four samples fill five bytes, which leaves two for the last sample.
    static void pack(const u16* __restrict in, u8* __restrict out) {
        for (u32 quad = 0; quad < 6; ++quad, in += 4, out += 5) {
            const u64 bits = in[0] | u64{in[1]} << 10 | u64{in[2]} << 20 | u64{in[3]} << 30;
            std::memcpy(out, &bits, 5);
        }
        std::memcpy(out, in, 2);
    }
    static void unpack(const u8* __restrict in, u16* __restrict out) {
        for (u32 i = 0; i < pixels; ++i) {
            u16 word = 0;
            std::memcpy(&word, in + i * 10 / 8, 2);
            out[i] = word >> i * 10 % 8 & 0x3ff;
        }
    }
};

// A row of such groups, of which the last is filled up with zeros. A kind of group may have a
// quicker way to do many at once, which returns how many it did.
template <class Group>
struct RawGroups {
    using Pixel = u16;
    static constexpr PlaneShape shape{Group::pixels, Group::bytes};

    static void pack(const u16* __restrict in, u8* __restrict out, size_t width) {
        const size_t whole = width / Group::pixels;
        size_t done = 0;
        if constexpr (requires { Group::pack_many; }) done = Group::pack_many(in, out, whole);
        for (size_t i = done; i < whole; ++i)
            Group::pack(in + i * Group::pixels, out + i * Group::bytes);
        if (width % Group::pixels == 0) return;
        std::array<u16, Group::pixels> last{};
        std::copy_n(in + whole * Group::pixels, width % Group::pixels, last.begin());
        Group::pack(last.data(), out + whole * Group::bytes);
    }
    static void unpack(const u8* __restrict in, u16* __restrict out, size_t width) {
        const size_t whole = width / Group::pixels;
        size_t done = 0;
        if constexpr (requires { Group::unpack_many; }) done = Group::unpack_many(in, out, whole);
        for (size_t i = done; i < whole; ++i)
            Group::unpack(in + i * Group::bytes, out + i * Group::pixels);
        if (width % Group::pixels == 0) return;
        std::array<u16, Group::pixels> last{};
        Group::unpack(in + whole * Group::bytes, last.data());
        std::copy_n(last.begin(), width % Group::pixels, out + whole * Group::pixels);
    }
};

}  // namespace subdevsim
