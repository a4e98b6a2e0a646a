#include "drivers/sensors/sensor.hpp"

#include "drivers/scene/caption.hpp"
#include "drivers/vimc/vimc.hpp"

namespace subdevsim::vimc {
namespace {

enum ShownInformation { show_all, show_counters, show_nothing };

class VimcSensor : public Sensor {
public:
    explicit VimcSensor(Setting& entity) : Sensor(entity, pad_rules(entity)) {}

    void set_format(State& state, Stream at, const Format& wanted) const override {
        Sensor::set_format(state, at, wanted);
        if (state.format(at).field == V4L2_FIELD_ALTERNATE)
            state.format(at).field = V4L2_FIELD_NONE;
    }

    PictureRef render(Stream source, const Inputs& inputs) const override {
        const PictureRef picture = Sensor::render(source, inputs);
        const s64 shown = controls().value_or(cid_show_information, show_nothing);
        return shown == show_nothing ? picture : captioned(picture, information(shown == show_all));
    }

private:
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
};

}  // namespace

std::unique_ptr<Entity> make_sensor(Setting& entity) {
    if (!has_rules(entity) && !declares_control(entity, cid_show_information)) return nullptr;
    return std::make_unique<VimcSensor>(entity);
}

}  // namespace subdevsim::vimc
