#pragma once

#include <cstddef>
#include <cstdint>

namespace subdevsim {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using s16 = std::int16_t;
using s32 = std::int32_t;
using s64 = std::int64_t;

static_assert(sizeof(void*) == sizeof(u64), "subdevsim speaks the 64-bit ioctl ABI only");

}  // namespace subdevsim
