#include "drivers/pixels/avx2_rows.hpp"

#include <cstring>
#include <utility>

#include "drivers/pixels/vectorized.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#define AVX2 [[gnu::target("avx2")]]
// Runs one of the loops below, if the CPU can.
#define IF_AVX2(call) (has_avx2() ? (call) : 0)
#else
#define IF_AVX2(call) 0
#pragma GCC diagnostic ignored "-Wunused-parameter"
#endif

namespace subdevsim::avx2 {

#ifdef __x86_64__
namespace {

AVX2 __m256i load(const void* from) {
    return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

AVX2 void store(__m256i value, void* to) {
    _mm256_storeu_si256(static_cast<__m256i*>(to), value);
}

AVX2 __m256i load_halves(const void* low, const void* high) {
    return _mm256_loadu2_m128i(static_cast<const __m128i*>(high), static_cast<const __m128i*>(low));
}

// The high half goes last, so it may cover the end of the low one.
AVX2 void store_halves(__m256i value, void* low, void* high) {
    _mm_storeu_si128(static_cast<__m128i*>(low), _mm256_castsi256_si128(value));
    _mm_storeu_si128(static_cast<__m128i*>(high), _mm256_extracti128_si256(value, 1));
}

// Two numbers of 16 bits, in every word.
AVX2 __m256i pairs_of(s32 low, s32 high) {
    return _mm256_unpacklo_epi16(_mm256_set1_epi16(static_cast<s16>(low)),
                                 _mm256_set1_epi16(static_cast<s16>(high)));
}

// Rearranges the bytes of each half alike. A place of -1 gives a zero.
AVX2 __m256i shuffled(__m256i bytes, __m128i places) {
    return _mm256_shuffle_epi8(bytes, _mm256_broadcastsi128_si256(places));
}

// Eight pixels, or eight sums of pixels, in numbers of 16 bits.
struct Colors {
    __m256i blue_and_red;
    __m256i green_and_alpha;
};

AVX2 Colors colors_at(const u32* pixels) {
    const __m256i words = load(pixels);
    return {_mm256_and_si256(words, _mm256_set1_epi16(255)), _mm256_srli_epi16(words, 8)};
}

AVX2 Colors column_sums(const u32* upper, const u32* lower) {
    const Colors above = colors_at(upper);
    const Colors below = colors_at(lower);
    return {_mm256_add_epi16(above.blue_and_red, below.blue_and_red),
            _mm256_add_epi16(above.green_and_alpha, below.green_and_alpha)};
}

// Of eight blocks, in the order 0, 1, 4, 5, 2, 3, 6, 7.
AVX2 Colors block_sums(const u32* upper, const u32* lower) {
    const Colors left = column_sums(upper, lower);
    const Colors right = column_sums(upper + 8, lower + 8);
    return {_mm256_hadd_epi32(left.blue_and_red, right.blue_and_red),
            _mm256_hadd_epi32(left.green_and_alpha, right.green_and_alpha)};
}

// Takes sums of 2 to the power of `Log2Count` pixels.
template <int Log2Count>
AVX2 __m256i levels_of(const ChannelMix& mix, Colors colors) {
    const __m256i sum =
        _mm256_add_epi32(_mm256_madd_epi16(colors.blue_and_red, pairs_of(mix.blue, mix.red)),
                         _mm256_madd_epi16(colors.green_and_alpha, pairs_of(mix.green, 0)));
    const __m256i offset = _mm256_set1_epi32(mix.offset * (1 << Log2Count));
    return _mm256_srai_epi32(_mm256_add_epi32(sum, offset), 10 + Log2Count);
}

AVX2 __m256i limited(const ChannelMix& mix, __m256i bytes) {
    return _mm256_min_epu8(_mm256_max_epu8(bytes, _mm256_set1_epi8(static_cast<char>(mix.lowest))),
                           _mm256_set1_epi8(static_cast<char>(mix.highest)));
}

// Packing works within each half of a vector, so the groups of four have to be put back in order.
AVX2 __m256i bytes_of(__m256i first, __m256i second, __m256i third, __m256i fourth) {
    return _mm256_permutevar8x32_epi32(
        _mm256_packus_epi16(_mm256_packs_epi32(first, second), _mm256_packs_epi32(third, fourth)),
        _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

AVX2 size_t mix_pixels(ChannelMix mix, const u32* pixels, u8* out, size_t width) {
    size_t x = 0;
    for (; x + 32 <= width; x += 32) {
        const __m256i bytes = bytes_of(levels_of<0>(mix, colors_at(pixels + x)),
                                       levels_of<0>(mix, colors_at(pixels + x + 8)),
                                       levels_of<0>(mix, colors_at(pixels + x + 16)),
                                       levels_of<0>(mix, colors_at(pixels + x + 24)));
        store(limited(mix, bytes), out + x);
    }
    return x;
}

AVX2 size_t mix_blocks(std::array<ChannelMix, 2> mixes, const u32* upper, const u32* lower,
                       std::array<u8*, 2> out, size_t blocks) {
    const __m128i in_order = _mm_setr_epi8(0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15);
    size_t x = 0;
    for (; x + 16 <= blocks; x += 16) {
        const Colors left = block_sums(upper + 2 * x, lower + 2 * x);
        const Colors right = block_sums(upper + 2 * x + 16, lower + 2 * x + 16);
        const __m256i bytes =
            shuffled(bytes_of(levels_of<2>(mixes[0], left), levels_of<2>(mixes[0], right),
                              levels_of<2>(mixes[1], left), levels_of<2>(mixes[1], right)),
                     in_order);
        store_halves(_mm256_blend_epi32(limited(mixes[0], bytes), limited(mixes[1], bytes), 0xf0),
                     out[0] + x, out[1] + x);
    }
    return x;
}

// Of eight pixels. Each pair gives its first chroma sample, and then its second.
AVX2 __m256i chroma_of_pairs(const std::array<ChannelMix, 2>& mixes, Colors colors) {
    const auto& [first, second] = mixes;
    const __m256i blue_and_red =
        _mm256_add_epi16(colors.blue_and_red, _mm256_shuffle_epi32(colors.blue_and_red, 0xb1));
    const __m256i green = _mm256_add_epi16(colors.green_and_alpha,
                                           _mm256_shuffle_epi32(colors.green_and_alpha, 0xb1));
    const __m256i sum = _mm256_add_epi32(
        _mm256_madd_epi16(blue_and_red, _mm256_unpacklo_epi32(pairs_of(first.blue, first.red),
                                                              pairs_of(second.blue, second.red))),
        _mm256_madd_epi16(
            green, _mm256_unpacklo_epi32(pairs_of(first.green, 0), pairs_of(second.green, 0))));
    const __m256i offsets = _mm256_unpacklo_epi32(_mm256_set1_epi32(2 * first.offset),
                                                  _mm256_set1_epi32(2 * second.offset));
    return _mm256_srai_epi32(_mm256_add_epi32(sum, offsets), 11);
}

AVX2 size_t pack_pairs(ChannelMix luma, std::array<ChannelMix, 2> chroma, size_t luma_at,
                       const u32* pixels, u8* out, size_t width) {
    const __m128i in_turn =
        luma_at == 0 ? _mm_setr_epi8(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15)
                     : _mm_setr_epi8(8, 0, 9, 1, 10, 2, 11, 3, 12, 4, 13, 5, 14, 6, 15, 7);
    size_t x = 0;
    for (; x + 16 <= width; x += 16) {
        const Colors left = colors_at(pixels + x), right = colors_at(pixels + x + 8);
        const __m256i bytes = _mm256_packus_epi16(
            _mm256_packs_epi32(levels_of<0>(luma, left), levels_of<0>(luma, right)),
            _mm256_packs_epi32(chroma_of_pairs(chroma, left), chroma_of_pairs(chroma, right)));
        store(_mm256_permute4x64_epi64(shuffled(bytes, in_turn), 0xd8), out + 2 * x);
    }
    return x;
}

struct MatrixRow {
    __m256i of_red_and_green;
    __m256i of_blue;
    __m256i offset;

    AVX2 __m256i applied(__m256i red_and_green, __m256i blue) const {
        const __m256i sum = _mm256_add_epi32(_mm256_madd_epi16(red_and_green, of_red_and_green),
                                             _mm256_madd_epi16(blue, of_blue));
        return _mm256_srai_epi32(_mm256_add_epi32(sum, offset), 10);
    }
};

AVX2 size_t mix_rows(const std::array<std::array<s32, 3>, 3>& weights,
                     const std::array<s32, 3>& offsets, std::array<const u16*, 3> in,
                     std::array<u16*, 3> out, size_t width) {
    MatrixRow rows[3];
    for (size_t color = 0; color < 3; ++color) {
        for (const s32 weight : weights[color])
            if (!std::in_range<s16>(weight)) return 0;
        rows[color] = {pairs_of(weights[color][0], weights[color][1]),
                       pairs_of(weights[color][2], 0), _mm256_set1_epi32(offsets[color])};
    }
    size_t x = 0;
    for (; x + 16 <= width; x += 16) {
        const __m256i red = load(in[0] + x), green = load(in[1] + x), blue = load(in[2] + x);
        for (size_t color = 0; color < 3; ++color) {
            const __m256i levels =
                _mm256_packus_epi32(rows[color].applied(_mm256_unpacklo_epi16(red, green),
                                                        _mm256_unpacklo_epi16(blue, blue)),
                                    rows[color].applied(_mm256_unpackhi_epi16(red, green),
                                                        _mm256_unpackhi_epi16(blue, blue)));
            store(_mm256_min_epu16(levels, _mm256_set1_epi16(4095)), out[color] + x);
        }
    }
    return x;
}

// The pixels at two places, each with the one after it.
AVX2 __m128i two_pairs(const u32* line, const u32* places) {
    return _mm_unpacklo_epi64(_mm_loadu_si64(line + places[0]), _mm_loadu_si64(line + places[1]));
}

AVX2 size_t pick_pairs(const u32* line, std::span<const u32> places, u32* firsts, u32* seconds) {
    size_t x = 0;
    for (; x + 8 <= places.size(); x += 8) {
        const u32* at = &places[x];
        if (at[7] - at[0] < 8) {
            const __m256i steps =
                _mm256_sub_epi32(load(at), _mm256_set1_epi32(static_cast<s32>(at[0])));
            const __m256i here = load(line + at[0]), next = load(line + at[0] + 1);
            store(_mm256_permutevar8x32_epi32(here, steps), firsts + x);
            store(_mm256_permutevar8x32_epi32(next, steps), seconds + x);
            continue;
        }
        const __m256 left =
            _mm256_castsi256_ps(_mm256_setr_m128i(two_pairs(line, at), two_pairs(line, at + 4)));
        const __m256 right = _mm256_castsi256_ps(
            _mm256_setr_m128i(two_pairs(line, at + 2), two_pairs(line, at + 6)));
        store(_mm256_castps_si256(_mm256_shuffle_ps(left, right, 0x88)), firsts + x);
        store(_mm256_castps_si256(_mm256_shuffle_ps(left, right, 0xdd)), seconds + x);
    }
    return x;
}

// Shifts the four samples of each group left by 6, 4, 2 and 0 bits, and then all right by 6.
AVX2 __m256i staggered(__m256i samples) {
    return _mm256_srli_epi16(_mm256_mullo_epi16(samples, _mm256_set1_epi64x(0x1'0004'0010'0040)),
                             6);
}

// Four groups at a time. Each half of a vector has ten bytes, and reaches six into what follows.
AVX2 size_t pack_csi2_groups(const u16* in, u8* out, size_t groups) {
    const __m128i high_places =
        _mm_setr_epi8(0, 2, 4, 6, -1, 8, 10, 12, 14, -1, -1, -1, -1, -1, -1, -1);
    const __m128i low_places =
        _mm_setr_epi8(-1, -1, -1, -1, 0, -1, -1, -1, -1, 8, -1, -1, -1, -1, -1, -1);
    size_t i = 0;
    for (; i + 6 <= groups; i += 4) {
        const __m256i samples = load(in + 4 * i);
        const __m256i low_bits = _mm256_mullo_epi16(_mm256_and_si256(samples, _mm256_set1_epi16(3)),
                                                    _mm256_set1_epi64x(0x40'0010'0004'0001));
        const __m256i low_bytes = _mm256_sad_epu8(low_bits, _mm256_setzero_si256());
        store_halves(_mm256_or_si256(shuffled(_mm256_srli_epi16(samples, 2), high_places),
                                     shuffled(low_bytes, low_places)),
                     out + 5 * i, out + 5 * i + 10);
    }
    return i;
}

AVX2 size_t unpack_csi2_groups(const u8* in, u16* out, size_t groups) {
    const __m128i high_places =
        _mm_setr_epi8(0, -1, 1, -1, 2, -1, 3, -1, 5, -1, 6, -1, 7, -1, 8, -1);
    const __m128i low_places =
        _mm_setr_epi8(4, -1, 4, -1, 4, -1, 4, -1, 9, -1, 9, -1, 9, -1, 9, -1);
    size_t i = 0;
    for (; i + 6 <= groups; i += 4) {
        const __m256i bytes = load_halves(in + 5 * i, in + 5 * i + 10);
        store(_mm256_or_si256(
                  _mm256_slli_epi16(shuffled(bytes, high_places), 2),
                  _mm256_and_si256(staggered(shuffled(bytes, low_places)), _mm256_set1_epi16(3))),
              out + 4 * i);
    }
    return i;
}

// Gives each half's eight samples in its first ten bytes.
AVX2 __m256i ten_bits_each(__m256i samples) {
    const __m256i twos = _mm256_madd_epi16(samples, pairs_of(1, 1024));
    const __m256i fours = _mm256_or_si256(_mm256_and_si256(twos, _mm256_set1_epi64x(0xffffffff)),
                                          _mm256_slli_epi64(_mm256_srli_epi64(twos, 32), 20));
    return shuffled(fours, _mm_setr_epi8(0, 1, 2, 3, 4, 8, 9, 10, 11, 12, -1, -1, -1, -1, -1, -1));
}

// Two groups at a time, one in each half. They reach four bytes into what follows.
AVX2 size_t pack_ipu3_groups(const u16* in, u8* out, size_t groups) {
    size_t i = 0;
    for (; i + 3 <= groups; i += 2, in += 50, out += 64) {
        // What spills from the first group must not cover the second, which is thus stored last.
        __m256i thirds[3];
        for (size_t third = 0; third < 3; ++third) {
            thirds[third] = ten_bits_each(load_halves(in + 8 * third, in + 25 + 8 * third));
            _mm_storeu_si128(reinterpret_cast<__m128i*>(out + 10 * third),
                             _mm256_castsi256_si128(thirds[third]));
        }
        for (size_t third = 0; third < 3; ++third)
            _mm_storeu_si128(reinterpret_cast<__m128i*>(out + 32 + 10 * third),
                             _mm256_extracti128_si256(thirds[third], 1));
        std::memcpy(out + 30, in + 24, 2);
        std::memcpy(out + 62, in + 49, 2);
    }
    return i;
}

AVX2 size_t unpack_ipu3_groups(const u8* in, u16* out, size_t groups) {
    const __m128i words = _mm_setr_epi8(0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 6, 7, 7, 8, 8, 9);
    size_t i = 0;
    for (; i + 3 <= groups; i += 2, in += 64, out += 50) {
        for (size_t third = 0; third < 3; ++third)
            store_halves(
                staggered(shuffled(load_halves(in + 10 * third, in + 32 + 10 * third), words)),
                out + 8 * third, out + 25 + 8 * third);
        out[24] = static_cast<u16>(in[30] | (in[31] & 3) << 8);
        out[49] = static_cast<u16>(in[62] | (in[63] & 3) << 8);
    }
    return i;
}

}  // namespace
#endif

size_t mix_channel(const ChannelMix& mix, const u32* pixels, u8* out, size_t width) {
    return IF_AVX2(mix_pixels(mix, pixels, out, width));
}

size_t mix_block_channels(const std::array<ChannelMix, 2>& mixes, const u32* upper,
                          const u32* lower, const std::array<u8*, 2>& out, size_t blocks) {
    return IF_AVX2(mix_blocks(mixes, upper, lower, out, blocks));
}

size_t pack_422(const ChannelMix& luma, const std::array<ChannelMix, 2>& chroma, size_t luma_at,
                const u32* pixels, u8* out, size_t width) {
    return IF_AVX2(pack_pairs(luma, chroma, luma_at, pixels, out, width));
}

size_t mix_colors(const std::array<std::array<s32, 3>, 3>& weights,
                  const std::array<s32, 3>& offsets, const std::array<const u16*, 3>& in,
                  const std::array<u16*, 3>& out, size_t width) {
    return IF_AVX2(mix_rows(weights, offsets, in, out, width));
}

size_t pick_neighbours(const u32* line, std::span<const u32> places, u32* firsts, u32* seconds) {
    return IF_AVX2(pick_pairs(line, places, firsts, seconds));
}

size_t pack_csi2_10(const u16* in, u8* out, size_t groups) {
    return IF_AVX2(pack_csi2_groups(in, out, groups));
}

size_t unpack_csi2_10(const u8* in, u16* out, size_t groups) {
    return IF_AVX2(unpack_csi2_groups(in, out, groups));
}

size_t pack_ipu3(const u16* in, u8* out, size_t groups) {
    return IF_AVX2(pack_ipu3_groups(in, out, groups));
}

size_t unpack_ipu3(const u8* in, u16* out, size_t groups) {
    return IF_AVX2(unpack_ipu3_groups(in, out, groups));
}

}  // namespace subdevsim::avx2

#undef IF_AVX2
#undef AVX2
