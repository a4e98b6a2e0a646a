#pragma once

#include <map>
#include <optional>
#include <vector>

#include "drivers/core/v4l2/signal_receiver.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// What a board says of an `hdmi-bridge`, beyond the keys of a generic entity.
struct BridgeSettings {
    std::map<u32, v4l2_dv_timings_cap> caps;  // by pad
    std::optional<v4l2_dv_timings> current;
    // What the real chip made of its signal, which need not follow our rules.
    std::optional<v4l2_dv_timings> detected;
    // Nothing if the chip detects no timings, as an encoder does not.
    std::optional<InputSignal> signal;
    std::vector<u8> edid;
    // A dump shows only that there is no link, for which the EDID or the source may be missing.
    bool cause_of_no_link_unknown = false;

    static BridgeSettings read(Setting& entity);
    // Those of the first pad that has any.
    v4l2_dv_timings_cap limits() const;
};

}  // namespace subdevsim
