// Every kind of hardware that a board can name.
#pragma once

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

using MakeEntity = std::unique_ptr<Entity> (*)(Setting&);

struct EntityType {
    std::string_view name;
    MakeEntity make;
    // Comes first, and gives null if the entity is not of its family.
    MakeEntity make_variant = nullptr;
};

// For a program that links in drivers of its own.
void add_entity_type(const EntityType& type);
// Picks the driver by the entity's `type`.
std::unique_ptr<Entity> make_entity(Setting& entity);

}  // namespace subdevsim
