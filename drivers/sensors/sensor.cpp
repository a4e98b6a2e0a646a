// A sensor that gives any size within its limits, at a choice of frame intervals.
#include "drivers/base/clock.hpp"
#include "drivers/blocks/format_limits.hpp"
#include "drivers/core/media/frame_origin.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/pixels/adjustment.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/scene/caption.hpp"
#include "drivers/scene/scene.hpp"
#include "drivers/sensors/sensors.hpp"
#include "drivers/settings/setting_values.hpp"
#include "drivers/vimc/vimc_controls.hpp"

namespace subdevsim {
namespace {

class Sensor : public Subdev, private FrameOrigin {
public:
    explicit Sensor(Setting& entity)
        : Subdev(MEDIA_ENT_F_CAM_SENSOR), limits_(FormatLimits::read(entity)), scene_(entity) {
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

    State default_state() const override {
        State state;
        state.streams[{0}] = {limits_.initial};
        state[{0}].interval = initial_interval_;
        return state;
    }

    std::vector<u32> codes(const State& /*state*/, Stream /*at*/) const override {
        return limits_.codes;
    }

    std::vector<SizeRange> sizes(const State& /*state*/, Stream /*at*/,
                                 u32 /*code*/) const override {
        return {limits_.sizes};
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        state.format(at) = limits_.nearest(wanted);
        if (state.format(at).field == V4L2_FIELD_ALTERNATE)
            state.format(at).field = V4L2_FIELD_NONE;
    }

    std::vector<Fraction> intervals(Stream /*at*/) const override { return intervals_; }

    FrameOrigin* origin() override { return this; }

    PictureRef render(Stream source, const Inputs& /*inputs*/) const override {
        const Format& format = active().format(source);
        const Pattern* pattern = selected_test_pattern(controls());
        const PictureRef scene =
            pattern ? pattern->draw(format.size, frame()) : scene_.view(format.size, frame());
        const PictureRef mirrored = flipped(scene, controls().value_or(V4L2_CID_HFLIP, 0) != 0,
                                            controls().value_or(V4L2_CID_VFLIP, 0) != 0);
        const PictureRef picture = conformed(
            adjusted(mirrored, color_adjustment(), Encoding::of_bus_code(format.code)), format);
        const s64 shown = controls().value_or(cid_show_information, show_nothing);
        return shown == show_nothing ? picture : captioned(picture, information(shown == show_all));
    }

private:
    u64 frame_period_ns() const override { return period_ns(active()[{0}].interval); }

    // How far a control is from its default, where its whole range is 256.
    s32 deflection(u32 id) const {
        const Control* control = controls().find(id);
        if (!control || !control->is_int()) return 0;
        const ControlRange& range = control->spec().range;
        return static_cast<s32>((control->value() - range.initial) * 256 /
                                (range.max - range.min + 1));
    }

    ColorAdjustment color_adjustment() const {
        return {deflection(V4L2_CID_BRIGHTNESS), std::max(128 + deflection(V4L2_CID_CONTRAST), 0),
                std::max(128 + deflection(V4L2_CID_SATURATION), 0), deflection(V4L2_CID_HUE)};
    }

    // The stream's time comes from the frame count, so that frames are the same on every run.
    std::string information(bool with_settings) const {
        const u64 ms = frame() * (frame_period_ns() / 1000) / 1000;
        std::string time = fmt::format("{:02}:{:02}:{:02}:{:03}", ms / 3'600'000 % 24,
                                       ms / 60'000 % 60, ms / 1000 % 60, ms % 1000);
        if (!with_settings) return time;
        const auto value = [&](u32 id) { return controls().value_or(id, 0); };
        return fmt::format("{} {} {} {}\n{}\n{}", value(V4L2_CID_BRIGHTNESS),
                           value(V4L2_CID_CONTRAST), value(V4L2_CID_SATURATION),
                           value(V4L2_CID_HUE), to_string(active().format({0}).size), time);
    }

    FormatLimits limits_;
    Scene scene_;
    Fraction initial_interval_{1, 30};
    std::vector<Fraction> intervals_;
};

}  // namespace

std::unique_ptr<Entity> make_sensor(Setting& entity) {
    return std::make_unique<Sensor>(entity);
}

}  // namespace subdevsim
