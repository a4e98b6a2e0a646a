#include "drivers/vimc/vimc.hpp"

namespace subdevsim::vimc {

bool has_rules(Setting& entity) {
    static constexpr Named<bool> rule_sets[] = {{"standard", false}, {"vimc", true}};
    const Setting* rules = entity.take_optional("rules");
    return rules && rules->choice(rule_sets, "set of rules").value;
}

PadRules pad_rules(Setting& entity) {
    if (!has_rules(entity)) return {};
    return {.sinks_must_connect = false, .keeps_field_and_color = true};
}

bool declares_control(const Setting& entity, u32 id) {
    const Setting* controls = entity.find("controls");
    return controls && std::ranges::any_of(controls->items(), [id](const Setting& control) {
               const Setting* given = control.find("id");
               return given && parse_integer(given->text()) == id;
           });
}

}  // namespace subdevsim::vimc
