#pragma once

#include <deque>

#include "drivers/core/controls/control_set.hpp"
#include "drivers/core/media/frame_origin.hpp"
#include "drivers/pixels/format.hpp"
#include "drivers/scene/color_response.hpp"
#include "drivers/scene/scene.hpp"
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
    // The code that comes out with the present flips. Flipping twice undoes it.
    u32 flipped(u32 code) const;
    // The read-only targets: native size, crop bounds and crop default.
    std::optional<Rect> fixed_selection(u32 target) const;

    // Fails unless the sensor's timing has room for this output.
    void check_timing(const Setting& where, Size output, u32 frame_length) const;
    u32 shortest_frame(Size output) const { return output.height + min_vblank_; }
    // Moves the blanking and exposure ranges to a new output size.
    void set_output(Size output, u32 frame_length);

    u64 frame_period_ns() const override;
    // What the present frame is really taken with. A new value arrives some frames after it is set.
    Shot applied(u32 capture = 0) const;
    // For a sensor that has a shot for each of several captures.
    void read_shots_with(std::function<std::vector<Shot>()> read) { read_shots_ = std::move(read); }
    // Takes the picture of `crop`, a part of the pixel array. The format's code is the flipped one.
    PictureRef take_picture(const Rect& crop, const Format& format, const Shot& shot) const;
    // Comes after any further crop.
    PictureRef stamped(const PictureRef& picture) const { return scene_.stamped(picture, *this); }
    Scene& scene() { return scene_; }

private:
    // The gain of a code is (m0 * code + c0) / (m1 * code + c1), as MIPI CCS has it.
    struct GainModel {
        double m0 = 0, c0 = 1, m1 = 0, c1 = 1;

        double gain(s64 code) const {
            return (m0 * static_cast<double>(code) + c0) / (m1 * static_cast<double>(code) + c1);
        }
    };

    void on_frame_begun() override;
    void read_gain_model(Setting& gain, const ControlRange& codes);
    void add_mounting_controls(Setting& entity);
    void add_signal_controls(Setting& entity);
    void add_test_pattern_controls(Setting& entity);
    void limit_exposure();
    PictureRef solid_color(Encoding bayer, Size size) const;
    Control& control(u32 id) const { return *controls_.find(id); }

    ControlSet& controls_;
    Size pixel_array_;
    Rect active_area_;
    u32 line_length_;
    u32 min_vblank_;
    u32 max_frame_length_;
    u32 min_exposure_ = 1;
    u32 default_exposure_ = 0;
    u32 exposure_margin_ = 0;
    Size output_;
    Scene scene_;
    ColorResponse response_;
    u32 black_level_;
    GainModel gain_model_;
    u32 exposure_delay_ = 0;
    u32 gain_delay_ = 0;
    s64 test_color_levels_ = 0;  // 0 if the sensor has no test pattern colours
    std::function<std::vector<Shot>()> read_shots_;
    // The controls at the start of each recent frame, newest first.
    std::deque<std::vector<Shot>> history_;
};

}  // namespace subdevsim
