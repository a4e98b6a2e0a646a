// The library links no libstdc++, yet its headers call these two when a check fails. The calls
// remain in a build without optimisation, or with _GLIBCXX_ASSERTIONS. The definitions are hidden,
// so the program keeps its own.
#include <cstdlib>

namespace subdevsim::preload {

// std::__throw_out_of_range_fmt
[[noreturn]] void index_is_out_of_range() __asm__("_ZSt24__throw_out_of_range_fmtPKcz");
void index_is_out_of_range() {
    std::abort();
}

// std::__glibcxx_assert_fail
[[noreturn]] void assertion_has_failed() __asm__("_ZSt21__glibcxx_assert_failPKciS0_S0_");
void assertion_has_failed() {
    std::abort();
}

}  // namespace subdevsim::preload
