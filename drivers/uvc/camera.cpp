// The camera terminal and the processing unit. The board lists their controls, and each acts if it
// is there.
#include <algorithm>
#include <cmath>

#include "drivers/pixels/transforms.hpp"
#include "drivers/sensors/sensor.hpp"
#include "drivers/uvc/flicker.hpp"
#include "drivers/uvc/uvc.hpp"

namespace subdevsim::uvc {
namespace {

// Times are in seconds. This exposure shows a scene in full light as it is.
constexpr double nominal_exposure = 0.02;
constexpr double exposure_unit = 0.0001;
constexpr double longest_readout = 1.0 / 30;
// Of gain and of zoom.
constexpr double largest_factor = 4;
// The lights whose colour automatic white balance can remove.
constexpr u32 warmest_kelvin = 2000;
constexpr u32 coldest_kelvin = 10000;

// One step of an automatic mode: half of the way, in stops, and the last percent at once.
double approached(double present, double target) {
    return std::abs(target / present - 1) < 0.01 ? target : std::sqrt(present * target);
}

class Camera : public Sensor {
public:
    explicit Camera(Setting& entity)
        : Sensor(entity, {}), lamp_hz_(entity.take_number("lamp_hz", 0, 0, 1000)) {}

protected:
    void on_registered() override {
        Sensor::on_registered();
        subordinate(V4L2_CID_EXPOSURE_ABSOLUTE, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
        subordinate(V4L2_CID_WHITE_BALANCE_TEMPERATURE, V4L2_CID_AUTO_WHITE_BALANCE, 0);
    }

    void on_frame_begun() override {
        Sensor::on_frame_begun();
        const ColorGains light = illumination();
        set_exposure(light.green);
        set_white_balance(light);
    }

    PictureRef expose(const PictureRef& seen, const ColorGains& light) const override {
        const Shutter shutter{static_cast<double>(stream_time_ns()) / 1e9, exposure_,
                              std::min(period(), longest_readout)};
        const double gain = exposure_ / nominal_exposure * automatic_gain_ * factor(V4L2_CID_GAIN);
        return amplified(banded(zoomed(seen), lamp_hz_, shutter), light * balance_ * gain);
    }

private:
    void subordinate(u32 id, u32 master_id, s64 manual_value) {
        Control* control = controls().find(id);
        Control* master = controls().find(master_id);
        if (control && master && master->is_int())
            controls().subordinate(*control, *master, manual_value);
    }

    double period() const {
        return static_cast<double>(current_period_ns() ? current_period_ns() : frame_period_ns()) /
               1e9;
    }

    // From 1 at the control's minimum to the largest factor at its maximum.
    double factor(u32 id) const {
        const Control* control = controls().find(id);
        if (!control || !control->is_int()) return 1;
        const ControlRange& range = control->spec().range;
        return 1 + (largest_factor - 1) * static_cast<double>(control->value() - range.min) /
                       static_cast<double>(std::max<s64>(range.max - range.min, 1));
    }

    PictureRef zoomed(const PictureRef& seen) const {
        const double zoom = factor(V4L2_CID_ZOOM_ABSOLUTE);
        const auto margin = [zoom](u32 side) {
            return static_cast<u32>(side * (1 - 1 / zoom) / 2);
        };
        const Size size = seen->size();
        const u32 left = margin(size.width);
        const u32 top = margin(size.height);
        const Rect middle{static_cast<s32>(left),
                          static_cast<s32>(top),
                          {size.width - 2 * left, size.height - 2 * top}};
        return scaled(cropped(seen, middle), size);
    }

    // The longest exposure up to `limit` that is a whole number of flickers, if there is one.
    double flicker_free(double limit) const {
        const s64 setting = controls().value_or(V4L2_CID_POWER_LINE_FREQUENCY, 0);
        const u32 mains_hz = setting == V4L2_CID_POWER_LINE_FREQUENCY_50HZ   ? 50
                             : setting == V4L2_CID_POWER_LINE_FREQUENCY_60HZ ? 60
                             : setting == V4L2_CID_POWER_LINE_FREQUENCY_AUTO ? lamp_hz_
                                                                             : 0;
        // Periods are rounded to nanoseconds, which must not cost a whole flicker.
        const double flickers = std::floor(limit * 2 * mains_hz + 1e-6);
        return flickers < 1 ? limit : flickers / (2 * mains_hz);
    }

    // The camera meters before it streams, so the first frame is already settled.
    double next_value(double present, double target) const {
        return frame() == 0 ? target : approached(present, target);
    }

    void set_exposure(double light) {
        const s64 mode = controls().value_or(V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
        if (mode == V4L2_EXPOSURE_MANUAL || mode == V4L2_EXPOSURE_SHUTTER_PRIORITY) {
            const s64 units = controls().value_or(V4L2_CID_EXPOSURE_ABSOLUTE,
                                                  std::lround(nominal_exposure / exposure_unit));
            exposure_ =
                std::min(static_cast<double>(std::max<s64>(units, 1)) * exposure_unit, period());
            automatic_gain_ = 1;
            return;
        }
        const double most = flicker_free(period()) * largest_factor;
        const double target = light * most > nominal_exposure ? nominal_exposure / light : most;
        const double total = next_value(exposure_ * automatic_gain_, target);
        exposure_ = flicker_free(std::min(total, period()));
        automatic_gain_ = total / exposure_;
    }

    void set_white_balance(const ColorGains& light) {
        if (controls().value_or(V4L2_CID_AUTO_WHITE_BALANCE, 0) == 0) {
            const s64 kelvin =
                controls().value_or(V4L2_CID_WHITE_BALANCE_TEMPERATURE, daylight_kelvin);
            balance_ = color_of_temperature(static_cast<u32>(std::clamp<s64>(kelvin, 1000, 40000)))
                           .inverse();
            return;
        }
        if (light.green <= 0) return;  // darkness has no colour
        const ColorGains warmest = color_of_temperature(warmest_kelvin);
        const ColorGains coldest = color_of_temperature(coldest_kelvin);
        const double red = std::clamp(light.red / light.green, coldest.red, warmest.red);
        const double blue = std::clamp(light.blue / light.green, warmest.blue, coldest.blue);
        balance_ = {next_value(balance_.red, 1 / red), 1, next_value(balance_.blue, 1 / blue)};
    }

    u32 lamp_hz_;
    double exposure_ = nominal_exposure;
    double automatic_gain_ = 1;
    ColorGains balance_;
};

}  // namespace

std::unique_ptr<Entity> make_camera(Setting& entity) {
    return std::make_unique<Camera>(entity);
}

}  // namespace subdevsim::uvc
