#pragma once

#include <libyuv/cpu_id.h>

namespace subdevsim {

#ifdef __x86_64__
template <class Loop>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Loop& loop) {
    loop();
}
#endif

// Runs a loop that the compiler has vectorised for this CPU. libyuv decides which that is, so its
// MaskCpuFlags() selects the portable path for our loops and its own alike.
template <class Loop>
void vectorized(const Loop& loop) {
#ifdef __x86_64__
    if (libyuv::TestCpuFlag(libyuv::kCpuHasAVX2)) return with_avx2(loop);
#endif
    loop();
}

}  // namespace subdevsim
