#include "tests/tutorial/types.hpp"  // declares the two functions, and includes the catalog

namespace subdevsim {

[[gnu::constructor]] static void add_own_types() {
    add_entity_type({"negative", make_negative});
    add_entity_type({"burst-dma", make_burst_dma});
}

}  // namespace subdevsim
