#pragma once

#include <iterator>
#include <span>

#include "drivers/core/call/call.hpp"

namespace subdevsim::fuzz {

// Reads a fuzzer's bytes as choices. Past the end come zeros, and zero is the ordinary choice.
class Input {
public:
    explicit Input(std::span<const u8> bytes) : rest_(bytes) {}

    bool empty() const { return rest_.empty(); }
    Bytes take(size_t most) {
        const auto part = rest_.first(std::min(most, rest_.size()));
        rest_ = rest_.subspan(part.size());
        return {part.begin(), part.end()};
    }
    u8 byte() {
        if (empty()) return 0;
        const u8 first = rest_.front();
        rest_ = rest_.subspan(1);
        return first;
    }
    u32 below(size_t count) { return count ? static_cast<u32>(byte() % count) : 0; }
    bool rarely() { return byte() >= 240; }
    template <class Range>
    auto& pick(Range&& range) {
        return *std::next(std::begin(range), below(std::size(range)));
    }

    // Mostly small, often at the edge of a type, and sometimes anything.
    u32 number() {
        constexpr u32 edges[] = {63,         64,         255,        256,        1024,  4096,
                                 0x7fff,     0xffff,     0x10000,    1U << 30,   ~0U,   ~1U,
                                 0x7fffffff, 0x80000000, 0x80000001, 0x7ffffffe, ~0xffU};
        const u8 kind = byte();
        if (kind < 96) return kind % 6U;
        if (kind < 160) return byte();
        if (kind < 224) return pick(edges);
        u32 value = 0;
        for (int i = 0; i < 4; ++i) value = value << 8 | byte();
        return value;
    }
    u64 wide_number() {
        const u64 high = rarely() ? number() : 0;
        return high << 32 | number();
    }

private:
    std::span<const u8> rest_;
};

}  // namespace subdevsim::fuzz
