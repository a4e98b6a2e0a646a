#pragma once

#include <deque>
#include <optional>

#include "drivers/base/geometry.hpp"
#include "drivers/core/controls/control_set.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

inline constexpr u32 longest_timing = 1 << 24;
inline constexpr u32 longest_delay = 8;

// How a sensor reads its array out in one mode.
struct Readout {
    Size size;
    u32 frame_length = 0;
    u32 line_length = 0;
    u32 min_vblank = 0;
    s64 pixel_rate = 0;
    s64 link_frequency = 0;  // 0 leaves the control as it is
    // What the chip can do. The control's range does not show these two.
    u32 min_exposure = 0;
    u32 exposure_step = 1;
    u32 sensitivity = 1;  // the light that a pixel gathers, against one that is not binned

    u32 shortest_frame() const { return size.height + min_vblank; }
};

// A sensor's clocks, blanking and exposure, with their controls.
class SensorTiming {
public:
    // In lines and in pixels, blanking included.
    struct Lengths {
        u32 frame;
        u32 line;
    };

    SensorTiming(Setting& entity, ControlSet& controls);

    // With what the entity gives for all its modes, and the shortest frame.
    Readout usual_readout(Size size) const;
    // Fails unless the sensor can run so.
    void check(const Setting& where, const Readout& readout) const;
    // Moves the controls' ranges to a new mode, and if asked the blanking to its default.
    void set_readout(const Readout& readout, bool reset_blanking = true);

    void begin_frame(bool is_first);
    // Those of the present frame. Blanking may arrive some frames after it is set.
    Lengths lengths(bool is_streaming = true) const;
    u64 frame_period_ns(bool is_streaming) const;
    // A frame that is too long for its register counts in units of 2^shift lines.
    u32 long_exposure_shift() const;
    // The lines for which the chip really gathers light when the control has this value.
    s64 exposed_lines(s64 exposure) const;
    // The exposure, in lines of this mode, that gives the nominal brightness.
    double nominal_exposure() const;

private:
    void add_clock_controls(Setting& entity);
    void add_exposure_control(Setting& exposure);
    void set_clocks(const Readout& readout);
    void limit_exposure();
    Lengths wanted_lengths() const;
    Control& control(u32 id) const { return *controls_.find(id); }

    ControlSet& controls_;
    Readout usual_;
    Readout readout_;
    u32 max_frame_length_;  // of the register
    u32 max_shift_;
    u32 max_hblank_;  // 0 if the line length is fixed
    u32 blanking_delay_;
    bool has_rate_range_ = false;
    u32 min_exposure_ = 1;
    u32 default_exposure_ = 0;
    u32 nominal_exposure_ = 0;
    u32 exposure_margin_ = 0;
    bool default_follows_exposure_ = false;
    // At the start of each recent frame, newest first.
    std::deque<Lengths> history_;
};

}  // namespace subdevsim
