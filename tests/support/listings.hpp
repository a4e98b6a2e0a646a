#pragma once

#include "tests/support/rig.hpp"

namespace subdevsim::test {

// All that a daemon's devices list, a line for each fact: graphs, states, codes, formats, sizes,
// rates and controls. It has no serial numbers.
Words listing_of(const Rig& rig);

}  // namespace subdevsim::test
