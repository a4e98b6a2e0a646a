#pragma once

#include "tests/support/test.hpp"

namespace subdevsim::test {

// Returns `is_possible`. If it is false, the caller leaves checks out, which in CI is a failure.
inline bool can_test(bool is_possible, const std::string& need) {
    if (is_possible) return true;
    if (getenv("CI")) FAIL_CHECK("this case needs " << need);
    WARN("checks are skipped, because they need " << need);
    return false;
}

// The `cuse` suite is always root.
inline bool can_change_user() {
    return can_test(geteuid() == 0, "root");
}

}  // namespace subdevsim::test
