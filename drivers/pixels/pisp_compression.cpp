// Each lane of a vector codes one word, in numbers of 16 bits, so nothing here branches.
#include "drivers/pixels/pisp_compression.hpp"

#include <cstring>
#include <utility>

#include "drivers/pixels/vectorized.hpp"

// All of this is inlined, so it does not matter how vectors would be passed.
#pragma GCC diagnostic ignored "-Wpsabi"
#define INLINE [[gnu::always_inline]] static

namespace subdevsim {
namespace {

template <class Vector>
struct TwoVectors {
    Vector first, second;
};

// Deals the items of two vectors of `Count` out in turn.
template <size_t Count, class Vector>
INLINE inline TwoVectors<Vector> unzipped(const Vector& a, const Vector& b) {
    return [&]<size_t... I>(std::index_sequence<I...>) {
        return TwoVectors<Vector>{__builtin_shufflevector(a, b, 2 * I...),
                                  __builtin_shufflevector(a, b, 2 * I + 1 ...)};
    }(std::make_index_sequence<Count>{});
}

// The reverse.
template <size_t Count, class Vector>
INLINE inline TwoVectors<Vector> zipped(const Vector& a, const Vector& b) {
    return [&]<size_t... I>(std::index_sequence<I...>) {
        return TwoVectors<Vector>{
            __builtin_shufflevector(a, b, I / 2 + I % 2 * Count...),
            __builtin_shufflevector(a, b, (Count + I) / 2 + I % 2 * Count...)};
    }(std::make_index_sequence<Count>{});
}

template <class Vector>
INLINE inline void store(const TwoVectors<Vector>& vectors, void* to) {
    std::memcpy(to, &vectors.first, sizeof(Vector));
    std::memcpy(static_cast<u8*>(to) + sizeof(Vector), &vectors.second, sizeof(Vector));
}

// A vector has this many groups, with an even word and an odd one for each.
template <size_t Groups>
struct PispCoder {
    // In a template, GCC would ignore the attribute of a `using`.
    typedef s16 Lanes [[gnu::vector_size(4 * Groups)]];
    typedef u16 Unsigned [[gnu::vector_size(4 * Groups)]];
    typedef u32 Pairs [[gnu::vector_size(4 * Groups)]];

    // The samples of each word, from the left.
    struct Quad {
        Lanes first, second, third, fourth;
    };
    struct Words {
        Lanes low, high;
    };

    INLINE Lanes all(s16 value) { return Lanes{} + value; }
    INLINE Lanes smaller(const Lanes& a, const Lanes& b) { return a < b ? a : b; }
    INLINE Lanes larger(const Lanes& a, const Lanes& b) { return a > b ? a : b; }
    INLINE Lanes lowered(const Lanes& bits, int count) { return Lanes(Unsigned(bits) >> count); }
    INLINE Lanes raised(const Lanes& bits, int count) { return Lanes(Unsigned(bits) << count); }

    // An outer sample is coded as its distance from this.
    INLINE Lanes base_beside(const Lanes& inner, const Lanes& limit) {
        return smaller(larger(inner - 64, all(0)), limit);
    }

    // Takes eighths of a level, as no mode needs the lowest three bits.
    template <int Mode>
    INLINE Lanes quantised(const Lanes& eighths) {
        if constexpr (Mode == 0) return smaller((eighths + 1) >> 1, ((eighths + 2) >> 2) + 160);
        if constexpr (Mode == 1) return (eighths + 4) >> 3;
        if constexpr (Mode == 2) return smaller((eighths + 8) >> 4, all(511));
        return smaller((eighths + 16) >> 5, ((eighths + 32) >> 6) + 47);
    }

    // The words in mode 0, 1 or 2, or `otherwise` where the samples do not fit.
    template <s16 Mode>
    INLINE Words as_differences(const Quad& eighths, const Words& otherwise) {
        const Lanes second = quantised<Mode>(eighths.second);
        const Lanes third = quantised<Mode>(eighths.third);
        Lanes inner = smaller(second, third);
        Lanes difference = third - second + 64;
        if constexpr (Mode == 2) {
            difference = inner >= 384 ? third - 384 : difference;
            inner = inner >= 384 ? second : inner;
        }
        const Lanes limit = all(Mode == 2 ? 384 : 1023);
        const Lanes first = quantised<Mode>(eighths.first) - base_beside(second, limit);
        const Lanes last = quantised<Mode>(eighths.fourth) - base_beside(third, limit);
        const Lanes excess = inner >> 9 | (difference | first | last) >> 7;
        return {
            excess == 0 ? Mode | raised(inner, 2) | raised(difference, 11) : otherwise.low,
            excess == 0 ? difference >> 5 | raised(first, 2) | raised(last, 9) : otherwise.high};
    }

    INLINE Lanes coarse_pair(const Lanes& first, const Lanes& second) {
        const Lanes step = quantised<3>(first);
        return 2816 * (step >> 4) + 16 * quantised<3>(second) + (step & 15);
    }

    // The finest mode that fits wins. Mode 3 always does.
    INLINE Words encode(const Quad& levels) {
        const Quad eighths{lowered(levels.first, 3), lowered(levels.second, 3),
                           lowered(levels.third, 3), lowered(levels.fourth, 3)};
        const Lanes left = coarse_pair(eighths.first, eighths.second);
        const Lanes right = coarse_pair(eighths.third, eighths.fourth);
        const Words coarse{3 | raised(left, 2), left >> 14 | raised(right, 1)};
        return as_differences<0>(eighths,
                                 as_differences<1>(eighths, as_differences<2>(eighths, coarse)));
    }

    // In 16ths of a level, each step has `size`, and past the knee twice that.
    INLINE Lanes level_of(const Lanes& step, const Lanes& size, const Lanes& knee) {
        const Lanes sixteenths = (step + larger(step - knee, all(0))) * size;
        return raised(sixteenths, 4) | (sixteenths > 4095);
    }

    INLINE Quad decode(const Words& code) {
        const Lanes mode = code.low & 3;
        const Lanes inner = lowered(code.low, 2) & 511;
        const Lanes difference = lowered(code.low, 11) | (code.high & 3) << 5;
        const Lanes limit = mode == 2 ? all(384) : all(1023);
        const Lanes second = inner >= limit ? inner : inner + larger(64 - difference, all(0));
        const Lanes third =
            inner >= limit ? difference + 384 : inner + larger(difference - 64, all(0));
        const Lanes first = base_beside(second, limit) + (code.high >> 2 & 127);
        const Lanes fourth = base_beside(third, limit) + lowered(code.high, 9);

        const Lanes left = lowered(code.low, 2) | (code.high & 1) << 14;
        const Lanes right = lowered(code.high, 1);
        // The factor and the shift divide by 2816.
        const Lanes left_high = (left >> 8) * 187 >> 11;
        const Lanes right_high = (right >> 8) * 187 >> 11;

        const Lanes size = mode == 3 ? all(16) : larger(4 * mode, all(1));
        const Lanes knee = mode == 3 ? all(94) : (mode == 0 ? all(320) : all(1024));
        return {level_of(mode == 3 ? 16 * left_high + (left & 15) : first, size, knee),
                level_of(mode == 3 ? (left >> 4) - 176 * left_high : second, size, knee),
                level_of(mode == 3 ? 16 * right_high + (right & 15) : third, size, knee),
                level_of(mode == 3 ? (right >> 4) - 176 * right_high : fourth, size, knee)};
    }

    // An even sample and the odd one after it move together, as a pair.
    INLINE void pack(const u16* in, u8* out) {
        Pairs pairs[4];
        for (size_t i = 0; i < 4; ++i) std::memcpy(&pairs[i], in + 2 * Groups * i, sizeof(Pairs));
        const auto [left_ac, left_bd] = unzipped<Groups>(pairs[0], pairs[1]);
        const auto [right_ac, right_bd] = unzipped<Groups>(pairs[2], pairs[3]);
        const auto [a, c] = unzipped<Groups>(left_ac, right_ac);
        const auto [b, d] = unzipped<Groups>(left_bd, right_bd);
        const Words words = encode({Lanes(a), Lanes(b), Lanes(c), Lanes(d)});
        store(zipped<2 * Groups>(words.low, words.high), out);
    }

    INLINE void unpack(const u8* in, u16* out) {
        Lanes halves[2];
        for (size_t i = 0; i < 2; ++i)
            std::memcpy(&halves[i], in + sizeof(Lanes) * i, sizeof(Lanes));
        const auto [low, high] = unzipped<2 * Groups>(halves[0], halves[1]);
        const Quad levels = decode({low, high});
        const auto [left_ac, right_ac] = zipped<Groups>(Pairs(levels.first), Pairs(levels.third));
        const auto [left_bd, right_bd] = zipped<Groups>(Pairs(levels.second), Pairs(levels.fourth));
        store(zipped<Groups>(left_ac, left_bd), out);
        store(zipped<Groups>(right_ac, right_bd), out + 4 * Groups);
    }
};

// Calls code(coder, in, out) for runs of groups, with the widest vectors that the CPU has.
template <class In, class Out, class Code>
void for_each_run(const In* in, Out* out, size_t groups, Code code) {
    constexpr size_t items = 8;  // a group has as many samples as bytes
    size_t done = 0;
    const auto with = [&]<size_t Groups>(PispCoder<Groups> coder) {
        for (; done + Groups <= groups; done += Groups)
            code(coder, in + items * done, out + items * done);
    };
#ifdef __x86_64__
    if (has_avx2()) with_avx2([&] { with(PispCoder<8>{}); });
#endif
    with(PispCoder<4>{});
    if (done == groups) return;

    In last_in[4 * items]{};
    Out last_out[4 * items];
    std::copy(in + items * done, in + items * groups, last_in);
    code(PispCoder<4>{}, last_in, last_out);
    std::copy_n(last_out, items * (groups - done), out + items * done);
}

}  // namespace

size_t PispGroup::pack_many(const u16* in, u8* out, size_t groups) {
    for_each_run(in, out, groups,
                 [](auto coder, const u16* from, u8* to) { coder.pack(from, to); });
    return groups;
}

size_t PispGroup::unpack_many(const u8* in, u16* out, size_t groups) {
    for_each_run(in, out, groups,
                 [](auto coder, const u8* from, u16* to) { coder.unpack(from, to); });
    return groups;
}

}  // namespace subdevsim

#undef INLINE
