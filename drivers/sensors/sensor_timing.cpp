#include "drivers/sensors/sensor_timing.hpp"

#include <algorithm>
#include <limits>

#include "drivers/base/clock.hpp"
#include "drivers/settings/control_settings.hpp"

namespace subdevsim {

SensorTiming::SensorTiming(Setting& entity, ControlSet& controls)
    : controls_(controls),
      max_frame_length_(entity.take_number("max_frame_length", 0xffff, 1, longest_timing)),
      max_shift_(entity.take_number("long_exposure_shift", 0, 0, 7)),
      max_hblank_(entity.take_number("max_hblank", 0, 1, longest_timing)),
      blanking_delay_(entity.take_number("blanking_delay", 0, 0, longest_delay)) {
    if (max_frame_length_ << max_shift_ > longest_timing)
        entity.take("long_exposure_shift").fail("a frame has at most {} lines", longest_timing);
    usual_.line_length = entity.take("line_length").number(1, longest_timing);
    usual_.min_vblank = entity.take_number("min_vblank", 4, 0, longest_timing);
    add_exposure_control(entity.take("exposure"));
    add_clock_controls(entity);
    controls.add(ControlSpec::standard(V4L2_CID_HBLANK)
                     .with_flags(max_hblank_ ? 0 : V4L2_CTRL_FLAG_READ_ONLY));
    controls.follow(controls.add(ControlSpec::standard(V4L2_CID_VBLANK)),
                    [this] { limit_exposure(); });
}

void SensorTiming::add_exposure_control(Setting& exposure) {
    min_exposure_ = exposure.take_number("min", 1, 0, longest_timing);
    default_exposure_ = exposure.take("default").number(min_exposure_, longest_timing);
    nominal_exposure_ =
        exposure.take_number("nominal", std::max(default_exposure_, 1U), 1, longest_timing);
    exposure_margin_ = exposure.take_number("margin", 0, 0, longest_timing);
    default_follows_exposure_ = exposure.take_boolean("default_follows_value", false);
    controls_.add(ControlSpec::standard(V4L2_CID_EXPOSURE, ControlRange::only(default_exposure_)));
}

void SensorTiming::add_clock_controls(Setting& entity) {
    usual_.pixel_rate = entity.take("pixel_rate").integer(1);
    Setting* rates = entity.take_optional("pixel_rate_range");
    has_rate_range_ = rates != nullptr;
    controls_.add(ControlSpec::standard(
        V4L2_CID_PIXEL_RATE, rates ? read_control_range(*rates, 1, std::numeric_limits<s64>::max())
                                   : ControlRange::only(usual_.pixel_rate)));

    std::vector<s64> frequencies;
    for (const Setting& frequency : entity.take_items("link_frequencies"))
        frequencies.push_back(frequency.integer(1));
    if (frequencies.empty()) return;
    ControlSpec menu = ControlSpec::standard(V4L2_CID_LINK_FREQ)
                           .with_integer_menu(frequencies)
                           .with_flags(V4L2_CTRL_FLAG_READ_ONLY);
    menu.range.initial = entity.take_number("default_link_frequency_index", 0, 0,
                                            static_cast<u32>(frequencies.size() - 1));
    controls_.add(std::move(menu));
}

Readout SensorTiming::usual_readout(Size size) const {
    Readout readout = usual_;
    readout.size = size;
    readout.frame_length = readout.shortest_frame();
    return readout;
}

void SensorTiming::check(const Setting& where, const Readout& readout) const {
    if (readout.size.width > readout.line_length)
        where.fail("{} is wider than line_length, which is {}", to_string(readout.size),
                   readout.line_length);
    if (max_hblank_ && readout.line_length - readout.size.width > max_hblank_)
        where.fail("the line's blanking is more than max_hblank, which is {}", max_hblank_);
    if (readout.frame_length < readout.shortest_frame() || readout.frame_length > max_frame_length_)
        where.fail("the frame length must be between {} and {}, not {}", readout.shortest_frame(),
                   max_frame_length_, readout.frame_length);
    const ControlRange& rates = control(V4L2_CID_PIXEL_RATE).spec().range;
    if (has_rate_range_ && (readout.pixel_rate < rates.min || readout.pixel_rate > rates.max))
        where.fail("pixel rate {} is outside pixel_rate_range", readout.pixel_rate);
    const Control* menu = controls_.find(V4L2_CID_LINK_FREQ);
    if (readout.link_frequency &&
        (!menu || std::ranges::count(menu->spec().integer_menu, readout.link_frequency) == 0))
        where.fail("{} is not one of link_frequencies", readout.link_frequency);
}

void SensorTiming::set_readout(const Readout& readout, bool reset_blanking) {
    readout_ = {};  // or the old vblank, on its way to the new one, would cut the exposure short
    const u32 height = readout.size.height;
    const s64 vblank = readout.frame_length - height;
    const s64 hblank = readout.line_length - readout.size.width;
    control(V4L2_CID_VBLANK)
        .set_range({readout.min_vblank, (max_frame_length_ << max_shift_) - height, 1, vblank});
    readout_ = readout;
    if (reset_blanking) control(V4L2_CID_VBLANK).set(vblank);
    limit_exposure();
    control(V4L2_CID_HBLANK).set_range({hblank, max_hblank_ ? max_hblank_ : hblank, 1, hblank});
    if (reset_blanking) control(V4L2_CID_HBLANK).set(hblank);
    set_clocks(readout);
}

void SensorTiming::set_clocks(const Readout& readout) {
    if (has_rate_range_)
        control(V4L2_CID_PIXEL_RATE).set(readout.pixel_rate);
    else
        control(V4L2_CID_PIXEL_RATE).set_range(ControlRange::only(readout.pixel_rate));
    if (readout.link_frequency == 0) return;
    const std::vector<s64>& menu = control(V4L2_CID_LINK_FREQ).spec().integer_menu;
    control(V4L2_CID_LINK_FREQ).set(std::ranges::find(menu, readout.link_frequency) - menu.begin());
}

void SensorTiming::limit_exposure() {
    if (readout_.size == Size{}) return;
    Control& exposure = control(V4L2_CID_EXPOSURE);
    const s64 longest =
        std::max<s64>(s64{wanted_lengths().frame} - exposure_margin_, min_exposure_);
    const s64 initial = default_follows_exposure_ ? exposure.value() : default_exposure_;
    exposure.set_range({min_exposure_, longest, 1, std::min(initial, longest)});
}

SensorTiming::Lengths SensorTiming::wanted_lengths() const {
    return {readout_.size.height + static_cast<u32>(control(V4L2_CID_VBLANK).value()),
            readout_.size.width + static_cast<u32>(control(V4L2_CID_HBLANK).value())};
}

void SensorTiming::begin_frame(bool is_first) {
    if (is_first) history_.clear();
    history_.push_front(wanted_lengths());
    if (history_.size() > blanking_delay_) history_.pop_back();
}

SensorTiming::Lengths SensorTiming::lengths(bool is_streaming) const {
    return is_streaming && !history_.empty() ? history_.back() : wanted_lengths();
}

u64 SensorTiming::frame_period_ns(bool is_streaming) const {
    const auto [frame, line] = lengths(is_streaming);
    const double seconds =
        static_cast<double>(frame) * line / static_cast<double>(readout_.pixel_rate);
    return static_cast<u64>(std::clamp(seconds, 1e-6, 3600.0) * ns_per_second);
}

u32 SensorTiming::long_exposure_shift() const {
    u32 shift = 0;
    while (lengths().frame >> shift > max_frame_length_) ++shift;
    return shift;
}

s64 SensorTiming::exposed_lines(s64 exposure) const {
    const s64 lines = std::max<s64>(exposure, readout_.min_exposure);
    return (lines - lines % readout_.exposure_step) >> long_exposure_shift()
                                                           << long_exposure_shift();
}

double SensorTiming::nominal_exposure() const {
    const double usual_line = usual_.line_length / static_cast<double>(usual_.pixel_rate);
    const double line = lengths().line / static_cast<double>(readout_.pixel_rate);
    return nominal_exposure_ * (usual_line / line) / readout_.sensitivity;
}

}  // namespace subdevsim
