#include "drivers/core/controls/control_set.hpp"

#include "uapi/controls.hpp"

namespace subdevsim {

Control& ControlSet::add(ControlSpec spec) {
    const u32 id = spec.id;
    const u32 heading = class_heading_id(id);
    if (heading != id && spec.type < V4L2_CTRL_COMPOUND_TYPES &&
        uapi::find_standard_control(heading))
        add(ControlSpec::standard(heading));
    auto& slot = controls_[id];
    if (!slot) slot = std::make_shared<Control>(std::move(spec));
    return *slot;
}

void ControlSet::merge(const ControlSet& other) {
    controls_.insert(other.controls_.begin(), other.controls_.end());
}

void ControlSet::follow(Control& control, const std::function<void()>& react) {
    followers_.push_back(control.changed.connect([react](u32 changes, const void*) {
        if (changes & V4L2_EVENT_CTRL_CH_VALUE) react();
    }));
    react();
}

void ControlSet::subordinate(Control& control, Control& master, s64 manual_value) {
    control.master = {&master, manual_value};
    follow(master, [&control, &master, manual_value] {
        control.set_flag(V4L2_CTRL_FLAG_INACTIVE, master.value() != manual_value);
    });
}

Control* ControlSet::find(u32 id) const {
    const auto found = controls_.find(id);
    return found == controls_.end() ? nullptr : found->second.get();
}

s64 ControlSet::value_or(u32 id, s64 fallback) const {
    const Control* control = find(id);
    return control && !control->has_payload() ? control->value() : fallback;
}

}  // namespace subdevsim
