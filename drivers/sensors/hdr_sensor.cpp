// A sensor that takes each frame with up to four exposures, and has a small NPU.
#include <cstring>

#include "drivers/pixels/bayer.hpp"
#include "drivers/sensors/common_sensor.hpp"
#include "drivers/sensors/sensors.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

constexpr u32 most_captures = 4;
constexpr Size tensor_zones{8, 8};
constexpr Size tensor_size{3 * tensor_zones.width, tensor_zones.height};

void set_element(Control& array, u32 index, s64 value) {
    if (array.value(index) == value) return;
    Bytes bytes = array.bytes();
    const auto element = static_cast<u32>(value);
    std::memcpy(&bytes[index * sizeof element], &element, sizeof element);
    array.store(array.validated(std::move(bytes)), nullptr);
}

class HdrSensor : public CommonRawSensor {
public:
    explicit HdrSensor(Setting& entity)
        : CommonRawSensor(entity, most_captures, {uapi::bus_fmt_meta_8, csi2_user_data}),
          mode_(controls().add(
              ControlSpec::standard(uapi::cid_hdr_sensor_mode)
                  .with_menu({"1 Exposure", "2 Exposures", "3 Exposures", "4 Exposures"})
                  .with_flags(V4L2_CTRL_FLAG_MODIFY_LAYOUT))) {
        entity.take("digital_gain");
        Control& exposures =
            add_array(V4L2_CID_EXPOSURE_MULTI, "Exposure, Multiple Captures", V4L2_CID_EXPOSURE);
        const Control& analogue = add_array(V4L2_CID_AGAIN_MULTI, "Analog Gain, Multiple Captures",
                                            V4L2_CID_ANALOGUE_GAIN);
        const Control& digital = add_array(V4L2_CID_DGAIN_MULTI, "Digital Gain, Multiple Captures",
                                           V4L2_CID_DIGITAL_GAIN);
        core_.read_shots_with([&exposures, &analogue, &digital] {
            std::vector<RawSensorCore::Shot> shots(most_captures);
            for (u32 i = 0; i < most_captures; ++i)
                shots[i] = {exposures.value(i), analogue.value(i), digital.value(i)};
            return shots;
        });
    }

    std::string why_silent(Stream source) const override {
        if (!is_image(source) || source.id <= mode_.value()) return {};
        return fmt::format("its HDR Sensor Mode is {}, and this stream needs {} or more",
                           mode_.value(), source.id);
    }

private:
    // The ordinary control is another name for the first element, and gives the array its range.
    Control& add_array(u32 id, const char* name, u32 single_id) {
        Control& single = *controls().find(single_id);
        Control& array =
            controls().add({id, name, V4L2_CTRL_TYPE_U32, 0, single.spec().range, {most_captures}});
        twins_.push_back(single.changed.connect([&](u32 /*changes*/, const void* /*origin*/) {
            if (std::exchange(mirroring_, true)) return;
            array.set_range(single.spec().range);
            set_element(array, 0, single.value());
            mirroring_ = false;
        }));
        twins_.push_back(array.changed.connect([&](u32 /*changes*/, const void* /*origin*/) {
            if (std::exchange(mirroring_, true)) return;
            single.set(array.value());
            mirroring_ = false;
        }));
        return array;
    }

    // Each capture starts out with a quarter of the exposure of the one before.
    void on_registered() override {
        CommonRawSensor::on_registered();
        Control& exposures = *controls().find(V4L2_CID_EXPOSURE_MULTI);
        for (u32 i = 1; i < most_captures; ++i)
            set_element(exposures, i, exposures.value(i - 1) / 4);
    }

    Size data_size(Size /*image*/) const override { return tensor_size; }

    PictureRef render_data(Size size) const override {
        const auto infer = [](const Image& in) {
            Image tensor({Encoding::data}, tensor_size);
            std::ranges::transform(zone_means(in, tensor_zones), tensor.data(), [&](u16 mean) {
                return static_cast<u8>(mean >> (in.encoding().depth - 8));
            });
            return tensor;
        };
        return Picture::derive({Encoding::data}, size, infer, render_capture(0));
    }

    const Control& mode_;
    std::vector<Subscription> twins_;
    bool mirroring_ = false;
};

}  // namespace

std::unique_ptr<Entity> make_hdr_sensor(Setting& entity) {
    return std::make_unique<HdrSensor>(entity);
}

}  // namespace subdevsim
