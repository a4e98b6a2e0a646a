#pragma once

#include <libyuv/cpu_id.h>

// For a function whose loop reads tables. Vectors do that more slowly than plain code.
#ifdef __clang__
#define SCALAR_LOOKUPS [[gnu::noinline]]
#else
#define SCALAR_LOOKUPS [[gnu::noinline, gnu::optimize("no-tree-vectorize")]]
#endif

namespace subdevsim {

#ifdef __x86_64__
template <class Loop>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Loop& loop) {
    loop();
}

// libyuv decides, so its MaskCpuFlags() selects the portable path for our loops and its own alike.
inline bool has_avx2() {
    return libyuv::TestCpuFlag(libyuv::kCpuHasAVX2) != 0;
}
#endif

// Runs a loop that the compiler has vectorised for this CPU.
template <class Loop>
void vectorized(const Loop& loop) {
#ifdef __x86_64__
    if (has_avx2()) return with_avx2(loop);
#endif
    loop();
}

}  // namespace subdevsim
