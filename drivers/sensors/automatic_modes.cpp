#include "drivers/sensors/automatic_modes.hpp"

#include <algorithm>
#include <cmath>

namespace subdevsim {
namespace {

constexpr double unit_balance = 1024;
// Gain moves in coarse steps, so it does not make up for a rounded exposure.
constexpr double bright_enough = 0.97;

}  // namespace

AutomaticModes::AutomaticModes(Setting& setting, RawSensorCore& core, ControlSet& controls)
    : core_(core), controls_(controls), has_clusters_(setting.take_boolean("clusters", false)) {
    const bool on = setting.take_boolean("default", false);
    for (const u32 id : {u32{V4L2_CID_AUTOGAIN}, u32{V4L2_CID_AUTO_WHITE_BALANCE}})
        controls.add(ControlSpec::standard(id, ControlRange::only(on)));
    ControlSpec exposure = ControlSpec::standard(V4L2_CID_EXPOSURE_AUTO);
    exposure.menu.resize(V4L2_EXPOSURE_MANUAL + 1);
    exposure.range = {0, V4L2_EXPOSURE_MANUAL, 1, on ? V4L2_EXPOSURE_AUTO : V4L2_EXPOSURE_MANUAL};
    controls.add(std::move(exposure));
}

void AutomaticModes::form_clusters() {
    if (!has_clusters_) return;
    constexpr u32 measured = V4L2_CTRL_FLAG_INACTIVE | V4L2_CTRL_FLAG_VOLATILE;
    join_cluster(V4L2_CID_EXPOSURE, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL, measured);
    join_cluster(V4L2_CID_ANALOGUE_GAIN, V4L2_CID_AUTOGAIN, 0, measured);
    for (const u32 id : {u32{V4L2_CID_RED_BALANCE}, u32{V4L2_CID_BLUE_BALANCE}})
        join_cluster(id, V4L2_CID_AUTO_WHITE_BALANCE, 0, V4L2_CTRL_FLAG_INACTIVE);
}

// As v4l2_ctrl_auto_cluster() does: the control has these flags while its master is automatic.
void AutomaticModes::join_cluster(u32 id, u32 master_id, s64 manual_value, u32 flags) {
    Control* control = controls_.find(id);
    if (!control) return;
    Control& master = *controls_.find(master_id);
    master.set_flag(V4L2_CTRL_FLAG_UPDATE, true);
    controls_.follow(master, [control, &master, manual_value, flags] {
        control->set_flag(flags, master.value() != manual_value);
    });
}

RawSensorCore::Shot AutomaticModes::next_shot() {
    Control& exposure = *controls_.find(V4L2_CID_EXPOSURE);
    Control& gain = *controls_.find(V4L2_CID_ANALOGUE_GAIN);
    const double light = core_.scene().light_percent() / 100.0;
    RawSensorCore::Shot shot = core_.wanted_shot();
    if (is_on(V4L2_CID_AUTOGAIN)) shot.analogue_gain = gain.spec().range.min;

    if (!is_on(V4L2_CID_EXPOSURE_AUTO)) {  // V4L2_EXPOSURE_AUTO is 0
        const s64 longest = std::max<s64>(exposure.spec().range.max, 1);
        shot.exposure = longest;
        const double excess = std::max(light * core_.brightness(shot), 1.0);
        shot.exposure = std::max<s64>(
            {std::lround(static_cast<double>(longest) / excess), exposure.spec().range.min, 1});
    }
    if (is_on(V4L2_CID_AUTOGAIN))
        while (shot.analogue_gain < gain.spec().range.max &&
               light * core_.brightness(shot) < bright_enough)
            ++shot.analogue_gain;

    if (exposure.has_flag(V4L2_CTRL_FLAG_VOLATILE)) exposure.set(shot.exposure);
    if (gain.has_flag(V4L2_CTRL_FLAG_VOLATILE)) gain.set(shot.analogue_gain);
    return shot;
}

ColorGains AutomaticModes::white_balance() const {
    if (is_on(V4L2_CID_AUTO_WHITE_BALANCE)) return core_.grey().inverse();
    const auto factor = [&](u32 id) {
        const s64 value = controls_.value_or(id, static_cast<s64>(unit_balance));
        return static_cast<double>(std::clamp<s64>(value, 0, 0xffff)) / unit_balance;
    };
    return {factor(V4L2_CID_RED_BALANCE), 1, factor(V4L2_CID_BLUE_BALANCE)};
}

}  // namespace subdevsim
