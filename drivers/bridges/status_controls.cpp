#include "drivers/bridges/status_controls.hpp"

namespace subdevsim {
namespace {

constexpr u32 audio_rate_control = V4L2_CID_USER_TC358743_BASE;
constexpr u32 audio_present_control = V4L2_CID_USER_TC358743_BASE + 1;
constexpr s64 audio_rate_hz = 48'000;

}  // namespace

void add_status_controls(ControlSet& controls) {
    constexpr u32 read_only = V4L2_CTRL_FLAG_READ_ONLY;
    if (controls.empty()) {
        controls.add({audio_rate_control,
                      "Audio sampling rate",
                      V4L2_CTRL_TYPE_INTEGER,
                      read_only,
                      {0, 768'000}});
        controls.add(
            {audio_present_control, "Audio present", V4L2_CTRL_TYPE_BOOLEAN, read_only, {0, 1}});
    }
    controls.add(ControlSpec::standard(V4L2_CID_DV_RX_POWER_PRESENT, {0, 1, 0, 0}));
}

void update_status_controls(ControlSet& controls, bool has_power, bool has_audio) {
    // A board may have given the id to a control of another type.
    const auto report = [&](u32 id, u32 type, s64 value) {
        Control* control = controls.find(id);
        if (control && control->spec().type == type) control->set(value);
    };
    report(V4L2_CID_DV_RX_POWER_PRESENT, V4L2_CTRL_TYPE_BITMASK, has_power);
    report(audio_present_control, V4L2_CTRL_TYPE_BOOLEAN, has_audio);
    report(audio_rate_control, V4L2_CTRL_TYPE_INTEGER, has_audio ? audio_rate_hz : 0);
}

}  // namespace subdevsim
