#include "drivers/sensors/sensor.hpp"

#include "drivers/base/clock.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/sensors/sensors.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim {

Sensor::Sensor(Setting& entity, PadRules rules)
    : Subdev(MEDIA_ENT_F_CAM_SENSOR), limits_(FormatLimits::read(entity, rules)), scene_(entity) {
    add_pads(1, MEDIA_PAD_FL_SOURCE);
    for (const Setting& interval : entity.take_items("intervals"))
        intervals_.push_back(read_fraction(interval));
    features_.intervals = !intervals_.empty();
    if (const Setting* fixed = entity.take_optional("frame_interval")) {
        if (features_.intervals)
            fixed->fail("a sensor has intervals or one frame_interval, not both");
        initial_interval_ = read_fraction(*fixed);
    } else if (features_.intervals) {
        initial_interval_ = intervals_.front();
    }
}

State Sensor::default_state() const {
    State state;
    state.streams[{0}] = {limits_.initial};
    state[{0}].interval = initial_interval_;
    return state;
}

std::vector<u32> Sensor::codes(const State& /*state*/, Stream /*at*/) const {
    return limits_.codes;
}

std::vector<SizeRange> Sensor::sizes(const State& /*state*/, Stream /*at*/, u32 /*code*/) const {
    return {limits_.sizes};
}

void Sensor::set_format(State& state, Stream at, const Format& wanted) const {
    state.format(at) = limits_.nearest(wanted);
}

void Sensor::on_registered() {
    Subdev::on_registered();
    resting_pattern_ = resting_test_pattern(controls());
    if (resting_pattern_) scene_.set_default_pattern(*resting_pattern_);
}

PictureRef Sensor::render(Stream source, const Inputs& /*inputs*/) const {
    const Format& format = active().format(source);
    const Framing framing = Framing::of(format.size);
    const Pattern* pattern = selected_test_pattern(controls());
    const PictureRef seen = pattern && pattern != resting_pattern_
                                ? pattern->draw(framing, *this)
                                : expose(scene_.view(framing, *this), scene_.illumination());
    const PictureRef mirrored = flipped(seen, controls().value_or(V4L2_CID_HFLIP, 0) != 0,
                                        controls().value_or(V4L2_CID_VFLIP, 0) != 0);
    const PictureRef sent = Picture::by_pieces(mirrored, [&](const PictureRef& piece) {
        return adjusted(piece, color_adjustment(), Encoding::of_bus_code(format.code));
    });
    return scene_.stamped(conformed(sent, format), *this);
}

u64 Sensor::frame_period_ns() const {
    return period_ns(active()[{0}].interval);
}

// How far a control is from its default, where its whole range is 256.
s32 Sensor::deflection(u32 id) const {
    const Control* control = controls().find(id);
    if (!control || !control->is_int()) return 0;
    const ControlRange& range = control->spec().range;
    return static_cast<s32>((control->value() - range.initial) * 256 / (range.max - range.min + 1));
}

ColorAdjustment Sensor::color_adjustment() const {
    return {deflection(V4L2_CID_BRIGHTNESS), std::max(128 + deflection(V4L2_CID_CONTRAST), 0),
            std::max(128 + deflection(V4L2_CID_SATURATION), 0), deflection(V4L2_CID_HUE)};
}

std::unique_ptr<Entity> make_sensor(Setting& entity, PadRules rules) {
    return std::make_unique<Sensor>(entity, rules);
}

}  // namespace subdevsim
