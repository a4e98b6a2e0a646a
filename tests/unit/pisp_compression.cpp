#include "drivers/pixels/pisp_compression.hpp"

#include <cstring>

#include "tests/support/test.hpp"

namespace subdevsim::test {
namespace {

using EightSamples = std::array<u16, 8>;

// The word that codes the even samples, and what comes back from it.
std::pair<u32, std::array<u16, 4>> through_pisp(const std::array<u16, 4>& even) {
    const EightSamples in{even[0], 0, even[1], 0, even[2], 0, even[3], 0};
    std::array<u8, 8> bytes{};
    PispGroup::pack(in.data(), bytes.data());
    EightSamples out{};
    PispGroup::unpack(bytes.data(), out.data());
    u32 word = 0;
    std::memcpy(&word, bytes.data(), sizeof word);
    return {word, {out[0], out[2], out[4], out[6]}};
}

}  // namespace

TEST_CASE("PiSP's words have the fields that the kernel's manual gives", "[formats]") {
    const auto fields = [](u32 mode, u32 inner, u32 difference, u32 first, u32 last) {
        return mode | inner << 2 | difference << 11 | first << 18 | last << 25;
    };
    CHECK(through_pisp({160, 1600, 1584, 1600}).first == fields(1, 25, 64, 3, 25));
    CHECK(through_pisp({1600, 1616, 1584, 1600}).first == fields(0, 99, 62, 63, 65));
    CHECK(through_pisp({8000, 8000, 8032, 8000}).first == fields(0, 410, 65, 64, 63));
    CHECK(through_pisp({64000, 64000, 51200, 51200}).first == fields(2, 500, 16, 116, 64));
    CHECK(through_pisp({0x1100, 0xffff, 0, 0x8000}).first ==
          (3 | (2816 + 16 * 175 + 1) << 2 | 16 * 111 << 17));
}

TEST_CASE("PiSP's compression loses at most half a step of the mode it chose", "[formats]") {
    std::mt19937 random(1);
    std::array<int, 4> worst{};
    for (int round = 0; round < 100000; ++round) {
        const u32 spread = 1U << random() % 17;
        const u32 base = random() % (0x10001 - spread);
        std::array<u16, 4> in{};
        for (u16& sample : in) sample = base + random() % spread;
        const auto [word, out] = through_pisp(in);
        // Mode 2 has no level above 511 * 128.
        for (size_t i = 0; i < in.size(); ++i)
            worst[word & 3] = std::max(worst[word & 3], std::abs(std::min<int>(in[i], 65408) -
                                                                 std::min<int>(out[i], 65408)));
    }
    CHECK(worst == std::array{16, 32, 64, 256});
}

}  // namespace subdevsim::test
