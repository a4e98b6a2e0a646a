// The habits of the kernel's vimc driver, which docs/boards.md lists.
#pragma once

#include "drivers/blocks/format_limits.hpp"
#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim::vimc {

// vimc's own controls. A sensor or debayer obeys them wherever a board declares them.
inline constexpr u32 cid_debayer_window = 0x00f0f001;
inline constexpr u32 cid_show_information = 0x00f0f002;

// Takes the entity's `rules`.
bool has_rules(Setting& entity);
// vimc's if the entity has its rules, and otherwise the specification's.
PadRules pad_rules(Setting& entity);
bool declares_control(const Setting& entity, u32 id);

// Each of these gives null for an entity that has none of vimc's habits.
std::unique_ptr<Entity> make_capture(Setting& entity);
std::unique_ptr<Entity> make_debayer(Setting& entity);
std::unique_ptr<Entity> make_output(Setting& entity);
std::unique_ptr<Entity> make_sensor(Setting& entity);

}  // namespace subdevsim::vimc
