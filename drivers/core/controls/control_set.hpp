#pragma once

#include <map>

#include "drivers/core/controls/control.hpp"

namespace subdevsim {

// The controls of one node.
class ControlSet {
public:
    // Adds the heading of its class too. An earlier control with the same id stays, and is
    // returned.
    Control& add(ControlSpec spec);
    // Shares the other set's controls, but for those whose id is taken.
    void merge(const ControlSet& other);
    // Calls `react` now, and whenever the control's value changes.
    void follow(Control& control, const std::function<void()>& react);
    // Makes a control inactive, and refuses to set it, unless its master has this value.
    void subordinate(Control& control, Control& master, s64 manual_value);

    bool empty() const { return controls_.empty(); }
    const std::map<u32, std::shared_ptr<Control>>& all() const { return controls_; }
    Control* find(u32 id) const;
    s64 value_or(u32 id, s64 fallback) const;

private:
    std::map<u32, std::shared_ptr<Control>> controls_;
    std::vector<Subscription> followers_;
};

inline u32 class_heading_id(u32 id) {
    return static_cast<u32>(V4L2_CTRL_ID2WHICH(id)) | 1;
}

}  // namespace subdevsim
