// Nothing here branches and all fits in 16 bits, so that a vector holds many words at once.
#include "drivers/pixels/pisp_compression.hpp"

#include <cstring>

#include "drivers/pixels/vectorized.hpp"

namespace subdevsim {
namespace {

// The samples of one word, from the left.
struct Quad {
    s16 first, second, third, fourth;

    template <class Function>
    [[gnu::always_inline]] Quad each(Function function) const {
        return {function(first), function(second), function(third), function(fourth)};
    }
};

struct CodeWord {
    u16 low, high;
};

// Says that a value has 16 bits, or the compiler would compute it in 32.
s16 narrow(int value) {
    return static_cast<s16>(value);
}

s16 smaller(int a, int b) {
    return std::min(narrow(a), narrow(b));
}

s16 larger(int a, int b) {
    return std::max(narrow(a), narrow(b));
}

// `mask` has all bits set, or none.
s16 chosen(int mask, int if_set, int otherwise) {
    return narrow((if_set & mask) | (otherwise & ~mask));
}

s16 mask_of(bool condition) {
    return narrow(-narrow(condition));
}

// An outer sample is coded as its distance from this.
s16 base_beside(s16 inner, s16 is_mode_2) {
    return smaller(larger(inner - 64, 0), chosen(is_mode_2, 384, 1023));
}

// The word for quantised samples in mode 0, 1 or 2, or `otherwise` if they do not fit.
[[gnu::always_inline]] inline CodeWord as_differences(Quad steps, s16 mode, CodeWord otherwise) {
    const s16 is_mode_2 = mask_of(mode == 2);
    const s16 lower = smaller(steps.second, steps.third);
    const s16 is_bright = narrow(is_mode_2 & mask_of(lower >= 384));
    const s16 inner = chosen(is_bright, steps.second, lower);
    const s16 difference = narrow(steps.third - chosen(is_bright, 384, steps.second - 64));
    const s16 first = narrow(steps.first - base_beside(steps.second, is_mode_2));
    const s16 last = narrow(steps.fourth - base_beside(steps.third, is_mode_2));
    const s16 fits = mask_of(narrow((inner & ~511) | ((difference | first | last) & ~127)) == 0);
    return {
        static_cast<u16>(chosen(fits, mode | inner << 2 | difference << 11, otherwise.low)),
        static_cast<u16>(chosen(fits, difference >> 5 | first << 2 | last << 9, otherwise.high))};
}

// The finest mode that fits wins, and mode 3 always does. No mode needs the lowest three bits.
[[gnu::always_inline]] inline CodeWord encode_quad(Quad eighths) {
    const auto rounded = [](s16 level, int bits) {
        return narrow(level + (1 << bits >> 1)) >> bits;
    };
    const Quad coarse =
        eighths.each([=](s16 level) { return smaller(rounded(level, 5), rounded(level, 6) + 47); });
    const auto joined = [](s16 first, s16 second) {
        return narrow(2816 * (first >> 4) + 16 * second + (first & 15));
    };
    const s16 left = joined(coarse.first, coarse.second);
    const s16 right = joined(coarse.third, coarse.fourth);
    CodeWord code{static_cast<u16>(3 | left << 2), static_cast<u16>(left >> 14 | right << 1)};
    code = as_differences(eighths.each([=](s16 level) { return smaller(rounded(level, 4), 511); }),
                          2, code);
    code =
        as_differences(eighths.each([=](s16 level) { return narrow(rounded(level, 3)); }), 1, code);
    const auto fine = [=](s16 level) {
        return smaller(rounded(level, 1), rounded(level, 2) + 160);
    };
    return as_differences(eighths.each(fine), 0, code);
}

// Gives the levels' bits, which are unsigned.
[[gnu::always_inline]] inline Quad decode_quad(CodeWord code) {
    const s16 mode = narrow(code.low & 3);
    const s16 is_mode_2 = mask_of(mode == 2);
    const s16 inner = narrow(code.low >> 2 & 511);
    const s16 difference = narrow(code.low >> 11 | (code.high & 3) << 5);
    const s16 is_bright = narrow(is_mode_2 & mask_of(inner >= 384));
    const s16 second = chosen(is_bright, inner, inner + larger(64 - difference, 0));
    const s16 third = chosen(is_bright, difference + 384, inner + larger(difference - 64, 0));
    const s16 first = narrow(base_beside(second, is_mode_2) + (code.high >> 2 & 127));
    const s16 fourth = narrow(base_beside(third, is_mode_2) + (code.high >> 9));

    const s16 left = narrow(code.low >> 2 | (code.high & 1) << 14);
    const s16 right = narrow(code.high >> 1);
    // The factor and the shift divide by 2816.
    const s16 left_high = narrow(narrow((left >> 8) * 187) >> 11);
    const s16 right_high = narrow(narrow((right >> 8) * 187) >> 11);

    // In 16ths of a level, a mode's step has this size. Past its knee, it has twice that.
    const s16 is_coarse = mask_of(mode == 3);
    const s16 size = chosen(is_coarse, 16, larger(4 * mode, 1));
    const s16 knee = chosen(is_coarse, 94, chosen(mask_of(mode == 0), 320, 1024));
    const auto level = [=](int exact, int coarse) {
        const s16 step = chosen(is_coarse, coarse, exact);
        const s16 sixteenths = narrow((step + larger(step - knee, 0)) * size);
        return narrow(sixteenths << 4 | mask_of(sixteenths > 4095));
    };
    return {level(first, 16 * left_high + (left & 15)),
            level(second, (left >> 4) - 176 * left_high),
            level(third, 16 * right_high + (right & 15)),
            level(fourth, (right >> 4) - 176 * right_high)};
}

// A run of groups, with a row for each of the four places in a word.
struct QuadRun {
    static constexpr size_t most_groups = 128;

    alignas(32) u16 samples[4][2 * most_groups];
};

// An even sample and the odd one after it move as one.
void copy_pair(const u16* from, u16* to) {
    u32 pair = 0;
    std::memcpy(&pair, from, sizeof pair);
    std::memcpy(to, &pair, sizeof pair);
}

void pack_run(const u16* __restrict in, u8* __restrict out, size_t groups) {
    QuadRun run;
    for (size_t i = 0; i < groups; ++i)
        for (size_t place = 0; place < 4; ++place)
            copy_pair(in + 8 * i + 2 * place, &run.samples[place][2 * i]);
    for (size_t i = 0; i < 2 * groups; ++i) {
        const auto eighth = [&](size_t place) { return narrow(run.samples[place][i] >> 3); };
        const CodeWord code = encode_quad({eighth(0), eighth(1), eighth(2), eighth(3)});
        std::memcpy(out + 4 * i, &code.low, 2);
        std::memcpy(out + 4 * i + 2, &code.high, 2);
    }
}

void unpack_run(const u8* __restrict in, u16* __restrict out, size_t groups) {
    QuadRun run;
    for (size_t i = 0; i < 2 * groups; ++i) {
        u16 low = 0, high = 0;
        std::memcpy(&low, in + 4 * i, 2);
        std::memcpy(&high, in + 4 * i + 2, 2);
        const Quad levels = decode_quad({low, high});
        run.samples[0][i] = static_cast<u16>(levels.first);
        run.samples[1][i] = static_cast<u16>(levels.second);
        run.samples[2][i] = static_cast<u16>(levels.third);
        run.samples[3][i] = static_cast<u16>(levels.fourth);
    }
    for (size_t i = 0; i < groups; ++i)
        for (size_t place = 0; place < 4; ++place)
            copy_pair(&run.samples[place][2 * i], out + 8 * i + 2 * place);
}

}  // namespace

size_t PispGroup::pack_many(const u16* in, u8* out, size_t groups) {
    vectorized([=] {
        for (size_t i = 0; i < groups; i += QuadRun::most_groups)
            pack_run(in + i * pixels, out + i * bytes, std::min(groups - i, QuadRun::most_groups));
    });
    return groups;
}

size_t PispGroup::unpack_many(const u8* in, u16* out, size_t groups) {
    vectorized([=] {
        for (size_t i = 0; i < groups; i += QuadRun::most_groups)
            unpack_run(in + i * bytes, out + i * pixels,
                       std::min(groups - i, QuadRun::most_groups));
    });
    return groups;
}

}  // namespace subdevsim
