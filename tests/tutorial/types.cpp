#include "drivers/catalog/catalog.hpp"

namespace subdevsim {

std::unique_ptr<Entity> make_negative(Setting& entity);
std::unique_ptr<Entity> make_burst_dma(Setting& entity);

[[gnu::constructor]] static void add_own_types() {
    add_entity_type({"negative", make_negative});
    add_entity_type({"burst-dma", make_burst_dma});
}

}  // namespace subdevsim
