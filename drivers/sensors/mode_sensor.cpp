// A raw sensor with a fixed list of modes, as most sensor drivers have.
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/pixels/picture.hpp"
#include "drivers/sensors/sensor_core.hpp"
#include "drivers/sensors/sensors.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

// The same samples under the name of another Bayer order.
PictureRef relabelled(const PictureRef& picture, Encoding encoding) {
    if (picture->encoding() == encoding) return picture;
    const auto copy = [](const Image& in, Encoding label) {
        Image out(label, in.size());
        out.copy_from(in);
        return out;
    };
    return Picture::derive(encoding, picture->size(), copy, picture, encoding);
}

class ModeSensor : public Subdev, public SceneViewer {
public:
    explicit ModeSensor(Setting& entity)
        : Subdev(MEDIA_ENT_F_CAM_SENSOR),
          core_(entity, controls()),
          codes_(read_bus_codes(entity.take("codes"))),
          format_follows_flips_(entity.take_boolean("format_follows_flips", true)) {
        add_pads(1, MEDIA_PAD_FL_SOURCE);
        features_.selections = true;
        features_.settable_selections = entity.take_boolean("set_selection", true);
        features_.busy_while_streaming = entity.take_boolean("busy_while_streaming", true);
        set_logs_status(entity.take_boolean("log_status", true));
        for (Setting& mode : entity.take("modes").items()) modes_.push_back(read_mode(mode));
        if (modes_.empty()) entity.take("modes").fail("a sensor needs a mode");
    }

    State default_state() const override {
        State state{{{image, {}}}, {}};
        set_format(state, image, {codes_.front(), modes_.front().size});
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
        return format_follows_flips_ ? as_read_out(state.format(at)) : state.format(at);
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        const Mode& mode = nearest_mode(wanted.size);
        const Colorimetry raw{V4L2_COLORSPACE_RAW, V4L2_XFER_FUNC_NONE, V4L2_YCBCR_ENC_601,
                              V4L2_QUANTIZATION_FULL_RANGE};
        state[at] = {as_read_out({wanted.code, mode.size, V4L2_FIELD_NONE, raw}), mode.crop};
    }

    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override {
        return target == V4L2_SEL_TGT_CROP ? state[at].crop : core_.fixed_selection(target);
    }

    FrameOrigin* origin() override { return &core_; }
    Scene* scene() override { return &core_.scene(); }

    // Nothing after the sensor can tell that a flip has outdated the format's code.
    PictureRef render(Stream /*source*/, const Inputs& /*inputs*/) const override {
        const PictureRef picture =
            core_.take_picture(streamed_crop_, as_read_out(streamed_format_), core_.applied());
        return core_.stamped(relabelled(picture, Encoding::of_bus_code(streamed_format_.code)));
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

    // As in v4l2_find_nearest_size(), sizes count as signed, and the last of equally near modes
    // wins unless they match exactly.
    const Mode& nearest_mode(Size wanted) const {
        const auto distance = [&](const Mode& mode) {
            return std::abs(s64{static_cast<s32>(mode.size.width - wanted.width)}) +
                   std::abs(s64{static_cast<s32>(mode.size.height - wanted.height)});
        };
        const Mode* nearest = &modes_.front();
        for (const Mode& mode : modes_) {
            if (mode.size == wanted) return mode;
            if (distance(mode) <= distance(*nearest)) nearest = &mode;
        }
        return *nearest;
    }

    // The format with the Bayer order that the present flips give.
    Format as_read_out(const Format& format) const {
        return format.with_code(core_.flipped(nearest_code(format.code)));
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

    // A driver writes the mode to the sensor now, so a later S_FMT leaves the frames as they are.
    void on_stream_start() override {
        streamed_format_ = format(active(), image);
        streamed_crop_ = active()[image].crop;
    }

    RawSensorCore core_;
    std::vector<u32> codes_;
    bool format_follows_flips_;
    std::vector<Mode> modes_;
    Format streamed_format_;
    Rect streamed_crop_;
};

}  // namespace

std::unique_ptr<Entity> make_mode_sensor(Setting& entity) {
    return std::make_unique<ModeSensor>(entity);
}

}  // namespace subdevsim
