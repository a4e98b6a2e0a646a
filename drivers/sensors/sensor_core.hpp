#pragma once

#include <algorithm>
#include <deque>
#include <optional>

#include "drivers/core/controls/control_set.hpp"
#include "drivers/core/media/frame_origin.hpp"
#include "drivers/pixels/format.hpp"
#include "drivers/scene/color_response.hpp"
#include "drivers/scene/lens_falloff.hpp"
#include "drivers/scene/scene.hpp"
#include "drivers/sensors/sensor_timing.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

// What all raw sensors share: a pixel array, line timing, exposure and gain, and their controls.
class RawSensorCore : public FrameOrigin {
public:
    // The values of the controls that decide a frame's brightness.
    struct Shot {
        s64 exposure;
        s64 analogue_gain;
        s64 digital_gain;
    };

    RawSensorCore(Setting& entity, ControlSet& controls);

    Size pixel_array() const { return pixel_array_; }
    const Rect& active_area() const { return active_area_; }
    const Rect& crop_bounds() const { return crop_bounds_; }
    // Whether a flip changes the Bayer order.
    bool flips_reorder() const { return flips_reorder_; }
    // The code that comes out with the present flips. Flipping twice undoes it.
    u32 flipped(u32 code) const;
    // The read-only targets: native size, crop bounds and crop default.
    std::optional<Rect> fixed_selection(u32 target) const;

    SensorTiming& timing() { return timing_; }
    const SensorTiming& timing() const { return timing_; }
    u64 frame_period_ns() const override;

    // What the controls ask for.
    Shot wanted_shot() const;
    // What the present frame is really taken with. A new value arrives some frames after it is set.
    Shot applied(u32 capture = 0) const;
    // For a sensor that chooses its own shot, or has one for each of several captures.
    void read_shots_with(std::function<std::vector<Shot>()> read) { read_shots_ = std::move(read); }
    // 1 for the nominal exposure at a gain of 1.
    double brightness(const Shot& shot) const;
    // What a grey card gives in the scene's light.
    ColorGains grey() const { return response_.grey(scene_.kelvin()); }
    // Takes the picture of `crop`, a part of the pixel array. The format's code is the flipped one.
    // Only a chip that processes its pictures has a white balance.
    PictureRef take_picture(const Rect& crop, const Format& format, const Shot& shot,
                            const std::optional<ColorGains>& balance = {}) const;
    // Comes after any further crop.
    PictureRef stamped(const PictureRef& picture) const { return scene_.stamped(picture, *this); }
    Scene& scene() { return scene_; }

private:
    // The gain of a code is (m0 * code + c0) / (m1 * code + c1), as MIPI CCS has it.
    struct GainModel {
        double m0 = 0, c0 = 1, m1 = 0, c1 = 1;
        s64 floor = 0;  // lower codes act like this one

        double gain(s64 code) const {
            const auto x = static_cast<double>(std::max(code, floor));
            return (m0 * x + c0) / (m1 * x + c1);
        }
    };

    void on_frame_begun() override;
    void read_gain_model(Setting& gain, const ControlRange& codes);
    void add_mounting_controls(Setting& entity);
    void add_flip_controls(Setting& entity);
    void add_gain_controls(Setting& entity);
    void add_test_pattern_controls(Setting& entity);
    bool is_flipped(u32 id) const { return controls_.value_or(id, 0) != 0; }
    PictureRef solid_color(Encoding bayer, Size size) const;
    Control& control(u32 id) const { return *controls_.find(id); }

    ControlSet& controls_;
    Size pixel_array_;
    Rect active_area_;
    Rect crop_bounds_;
    SensorTiming timing_;
    Scene scene_;
    ColorResponse response_;
    LensFalloff falloff_;
    u32 black_level_;
    GainModel gain_model_;
    bool flips_reorder_ = true;
    u32 exposure_delay_ = 0;
    u32 gain_delay_ = 0;
    s64 solid_color_item_ = 0;   // of the test pattern menu
    s64 test_color_levels_ = 0;  // 0 if the sensor has no test pattern colours
    std::function<std::vector<Shot>()> read_shots_;
    // The controls at the start of each recent frame, newest first.
    std::deque<std::vector<Shot>> history_;
};

}  // namespace subdevsim
