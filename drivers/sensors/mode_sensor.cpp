// A raw sensor with a fixed list of modes, as most sensor drivers have.
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/sensors/sensor_core.hpp"
#include "drivers/sensors/sensors.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

// The state keeps the unflipped code, since a flip control changes TRY and ACTIVE formats alike.
class ModeSensor : public Subdev {
public:
    explicit ModeSensor(Setting& entity)
        : Subdev(MEDIA_ENT_F_CAM_SENSOR),
          core_(entity, controls()),
          codes_(read_bus_codes(entity.take("codes"))) {
        add_pads(1, MEDIA_PAD_FL_SOURCE);
        features_.selections = true;
        for (Setting& mode : entity.take("modes").items()) modes_.push_back(read_mode(mode));
        if (modes_.empty()) entity.take("modes").fail("a sensor needs a mode");
    }

    State default_state() const override {
        State state{{{image, {}}}, {}};
        set_format(state, image, {core_.flipped(codes_.front()), modes_.front().size});
        return state;
    }

    std::vector<u32> codes(const State& /*state*/, Stream /*at*/) const override {
        std::vector<u32> codes = codes_;
        for (u32& code : codes) code = core_.flipped(code);
        return codes;
    }

    std::vector<SizeRange> sizes(const State& /*state*/, Stream /*at*/,
                                 u32 /*code*/) const override {
        std::vector<SizeRange> sizes;
        sizes.reserve(modes_.size());
        for (const Mode& mode : modes_) sizes.push_back(SizeRange::only(mode.size));
        return sizes;
    }

    Format format(const State& state, Stream at) const override {
        return state.format(at).with_code(core_.flipped(state.format(at).code));
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        const Mode& mode = nearest_mode(wanted.size);
        const Colorimetry raw{V4L2_COLORSPACE_RAW, V4L2_XFER_FUNC_NONE, V4L2_YCBCR_ENC_601,
                              V4L2_QUANTIZATION_FULL_RANGE};
        state[at] = {{nearest_code(wanted.code), mode.size, V4L2_FIELD_NONE, raw}, mode.crop};
    }

    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override {
        return target == V4L2_SEL_TGT_CROP ? state[at].crop : core_.fixed_selection(target);
    }

    FrameOrigin* origin() override { return &core_; }

    PictureRef render(Stream source, const Inputs& /*inputs*/) const override {
        return core_.take_picture(active()[source].crop, format(active(), source), core_.applied());
    }

private:
    struct Mode {
        Size size;
        Rect crop;
        u32 frame_length;
    };
    static constexpr Stream image{0};

    Mode read_mode(Setting& setting) const {
        Mode mode{read_size(setting.take("size")), core_.active_area(), 0};
        if (const Setting* crop = setting.take_optional("crop")) {
            mode.crop = read_rect(*crop);
            if (mode.crop.clamped_to(core_.active_area()) != mode.crop)
                crop->fail("the crop reaches outside the active area");
        }
        if (mode.size.bounded_to(mode.crop.size) != mode.size)
            setting.fail("the mode is larger than its crop, {}", to_string(mode.crop));
        mode.frame_length = setting.take_number("frame_length", core_.shortest_frame(mode.size));
        core_.check_timing(setting, mode.size, mode.frame_length);
        return mode;
    }

    const Mode& nearest_mode(Size wanted) const {
        return *std::ranges::min_element(modes_, {}, [&](const Mode& mode) {
            return std::abs(s64{mode.size.width} - wanted.width) +
                   std::abs(s64{mode.size.height} - wanted.height);
        });
    }

    // Any Bayer order of the right depth picks a code; the flips decide the order.
    u32 nearest_code(u32 wanted) const {
        for (const u32 code : codes_)
            for (u32 flips = 0; flips < 4; ++flips)
                if (uapi::flipped_bus_code(code, flips & 1, flips & 2) == wanted) return code;
        return codes_.front();
    }

    void on_active_set() override {
        const Mode& mode = nearest_mode(active().format(image).size);
        core_.set_output(mode.size, mode.frame_length);
    }

    RawSensorCore core_;
    std::vector<u32> codes_;
    std::vector<Mode> modes_;
};

}  // namespace

std::unique_ptr<Entity> make_mode_sensor(Setting& entity) {
    return std::make_unique<ModeSensor>(entity);
}

}  // namespace subdevsim
