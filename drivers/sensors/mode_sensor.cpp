// A sensor with a fixed list of modes, as most sensor drivers have.
#include <algorithm>
#include <iterator>
#include <utility>

#include "drivers/base/refusal.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/pixels/picture.hpp"
#include "drivers/sensors/automatic_modes.hpp"
#include "drivers/sensors/mode_table.hpp"
#include "drivers/sensors/register_lines.hpp"
#include "drivers/sensors/sensors.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/bus_formats.hpp"
#include "uapi/draft.hpp"
#include "uapi/sensor_data.hpp"
#include "uapi/v4l2.hpp"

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
    ModeSensor(Setting& entity, bool has_data_pad)
        : Subdev(MEDIA_ENT_F_CAM_SENSOR),
          core_(entity, controls()),
          modes_(entity, core_),
          format_follows_flips_(entity.take_boolean("format_follows_flips", true)),
          adjusts_try_state_(entity.take_boolean("adjusts_try_state", true)) {
        features_.selections = true;
        features_.settable_selections = entity.take_boolean("set_selection", true);
        features_.busy_while_streaming = entity.take_boolean("busy_while_streaming", true);
        features_.intervals = !modes_.first().intervals.empty();
        set_logs_status(entity.take_boolean("log_status", true));
        read_defaults(entity);
        if (Setting* lines = entity.take_optional("embedded_data"))
            embedded_ = {lines->take("bytes").number(1, max_image_side),
                         lines->take_boolean("phase_detection", false)};
        add_pads(has_data_pad ? 2 : 1, MEDIA_PAD_FL_SOURCE);
        if (Setting* automatic = entity.take_optional("automatic_modes")) {
            automatic_ = std::make_unique<AutomaticModes>(*automatic, core_, controls());
            core_.read_shots_with([this] { return std::vector{automatic_->next_shot()}; });
        }
    }

    State default_state() const override {
        State state{{{image, {initial_, core_.active_area()}}}, {}};
        set_format(state, image, initial_);
        state[image].interval = initial_interval_;
        if (has_data_source()) state.streams[data] = {data_format()};
        return state;
    }

    std::vector<u32> codes(const State& state, Stream at) const override {
        if (at == data) return Subdev::codes(state, at);
        std::vector<u32> codes = modes_.codes();
        for (u32& code : codes) code = core_.flipped(code);
        return codes;
    }

    std::vector<SizeRange> sizes(const State& /*state*/, Stream at, u32 code) const override {
        if (at == data) return {SizeRange::only(data_format().size)};
        const auto modes = modes_.offered(nearest_code(code), has_wide_range());
        std::vector<SizeRange> sizes;
        sizes.reserve(modes.size());
        for (const SensorMode* mode : modes) sizes.push_back(SizeRange::only(mode->size()));
        return sizes;
    }

    Format format(const State& state, Stream at) const override {
        const bool follows = at == image && format_follows_flips_;
        return follows ? as_read_out(state.format(at)) : state.format(at);
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (at == data) {
            if (!adjusts_try_state_) state.format(at) = wanted.with_code(data_format().code);
            return;
        }
        const SensorMode& mode = nearest_mode(wanted);
        Format format = as_read_out({wanted.code, mode.size(), V4L2_FIELD_NONE, initial_.color});
        if (format.code == MEDIA_BUS_FMT_JPEG_1X8 &&
            format.color.colorspace == V4L2_COLORSPACE_SRGB)
            format.color.colorspace = V4L2_COLORSPACE_JPEG;
        state[at].format = format;
        if (adjusts_try_state_) state[at].crop = mode.crop;
    }

    std::vector<Fraction> intervals(Stream at) const override {
        return intervals_of_size(at, active().format(at).size);
    }

    std::vector<Fraction> intervals_of_size(Stream at, Size size) const override {
        if (at == data) return {};
        return modes_.nearest(modes_.codes().front(), has_wide_range(), size).intervals;
    }

    // Drivers do not look at the pad.
    std::optional<Rect> selection(const State& state, Stream /*at*/, u32 target) const override {
        return target == V4L2_SEL_TGT_CROP ? state[image].crop : core_.fixed_selection(target);
    }

    FrameOrigin* origin() override { return &core_; }
    Scene* scene() override { return &core_.scene(); }

    // Nothing after the sensor can tell that a flip has outdated the format's code.
    PictureRef render(Stream source, const Inputs& /*inputs*/) const override {
        if (source == data)
            return render_embedded_data(depth_of(streamed_format_), active().format(data).size);
        const auto balance = automatic_ ? std::optional(automatic_->white_balance()) : std::nullopt;
        const PictureRef picture = core_.take_picture(streamed_crop_, as_read_out(streamed_format_),
                                                      core_.applied(), balance);
        return core_.stamped(relabelled(picture, Encoding::of_bus_code(streamed_format_.code)));
    }

protected:
    static constexpr Stream image{0};

    static u32 depth_of(const Format& format) { return Encoding::of_bus_code(format.code).depth; }
    u32 first_code() const { return modes_.codes().front(); }
    u32 embedded_lines() const { return embedded_->has_phase_detection ? 3 : 2; }

    // The lines of the frame's head follow each other, whatever the width of the pad's format.
    PictureRef render_embedded_data(u32 depth, Size size) const {
        const u32 pixels = streamed_format_.size.width;
        Bytes tagged = tagged_shot(core_);
        std::ranges::copy(tagged_timing(core_), std::back_inserter(tagged));
        Bytes lines = register_line(tagged, pixels, depth);
        std::ranges::copy(register_line({}, pixels, depth), std::back_inserter(lines));
        if (embedded_->has_phase_detection)
            std::ranges::copy(phase_detection_line(pixels, depth), std::back_inserter(lines));
        return data_picture(std::move(lines), size);
    }

private:
    // When S_FMT puts the blanking back to the mode's default.
    enum class Reset : u8 { always, new_mode, never };
    struct EmbeddedData {
        u32 bytes;
        bool has_phase_detection;
    };
    static constexpr Stream data{1};

    void read_defaults(Setting& entity) {
        static constexpr Named<Reset> resets[] = {
            {"always", Reset::always}, {"new-mode", Reset::new_mode}, {"never", Reset::never}};
        if (const Setting* reset = entity.take_optional("reset_blanking"))
            reset_ = reset->choice(resets, "occasion").value;
        const Colorimetry raw{V4L2_COLORSPACE_RAW, V4L2_XFER_FUNC_NONE, V4L2_YCBCR_ENC_601,
                              V4L2_QUANTIZATION_FULL_RANGE};
        initial_ = {modes_.codes().front(), modes_.first().size(), V4L2_FIELD_NONE, raw};
        if (const Setting* format = entity.take_optional("format")) {
            initial_ = read_format(*format);
            if (nearest_code(initial_.code) != initial_.code ||
                nearest_mode(initial_).size() != initial_.size)
                format->fail("the sensor has no mode {}", to_string(initial_));
        }
        if (features_.intervals) initial_interval_ = read_fraction(entity.take("frame_interval"));
    }

    bool has_data_source() const { return pads().size() > 1 && !is_sink(data.pad); }
    Format data_format() const { return {uapi::bus_fmt_sensor_data, {embedded_->bytes, 1}}; }

    bool has_wide_range() const { return controls().value_or(V4L2_CID_WIDE_DYNAMIC_RANGE, 0) != 0; }

    const SensorMode& nearest_mode(const Format& wanted) const {
        return modes_.nearest(nearest_code(wanted.code), has_wide_range(), wanted.size);
    }

    // The format with the Bayer order that the present flips give.
    Format as_read_out(const Format& format) const {
        return format.with_code(core_.flipped(nearest_code(format.code)));
    }

    // Where the flips decide the Bayer order, any order of the right depth picks a code.
    u32 nearest_code(u32 wanted) const {
        const u32 orders = core_.flips_reorder() ? 4 : 1;
        for (const u32 code : modes_.codes())
            for (u32 flips = 0; flips < orders; ++flips)
                if (uapi::flipped_bus_code(code, flips & 1, flips & 2) == wanted) return code;
        return modes_.codes().front();
    }

    void on_registered() override {
        Subdev::on_registered();
        if (automatic_) automatic_->form_clusters();
        Control* wide_range = controls().find(V4L2_CID_WIDE_DYNAMIC_RANGE);
        if (!wide_range) return;
        controls().follow(*wide_range, [this] {
            if (&nearest_mode(active().format(image)) == mode_) return;
            State state = active();
            set_format(state, image, active().format(image));
            set_active(std::move(state));
        });
    }

    void on_active_set() override {
        // Whatever a TRY state may hold, ACTIVE is what the hardware has.
        const SensorMode& mode = nearest_mode(active().format(image));
        State adjusted = active();
        adjusted[image].crop = mode.crop;
        if (has_data_source()) adjusted.format(data) = data_format();
        if (adjusted != active()) return set_active(std::move(adjusted));

        const SensorMode* before = std::exchange(mode_, &mode);
        if (mode_ != before || reset_ == Reset::always)
            core_.timing().set_readout(mode_->readout, !before || reset_ != Reset::never);
    }

    // A driver writes the mode to the sensor now, so a later S_FMT leaves the frames as they are.
    void on_stream_start() override {
        streamed_format_ = format(active(), image);
        streamed_crop_ = active()[image].crop;
    }

    RawSensorCore core_;
    ModeTable modes_;
    bool format_follows_flips_;
    bool adjusts_try_state_;
    Reset reset_ = Reset::always;
    Format initial_;
    Fraction initial_interval_{};
    std::optional<EmbeddedData> embedded_;
    std::unique_ptr<AutomaticModes> automatic_;
    const SensorMode* mode_ = nullptr;
    Format streamed_format_;
    Rect streamed_crop_;
};

// The same sensor as the draft streams API has it, which is how upstream libcamera finds embedded
// data: as a second stream of the source pad. Both streams come from internal pads.
class ModeSensorWithStreams : public ModeSensor {
public:
    explicit ModeSensorWithStreams(Setting& entity) : ModeSensor(entity, false) {
        add_pads(2, MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_INTERNAL);
        features_.routing = features_.streams_change_together = true;
    }

    State default_state() const override {
        State state = ModeSensor::default_state();
        state.routes = {{array, image, true, true}, {registers, lines, true, true}};
        const Size native = selection(state, array, V4L2_SEL_TGT_NATIVE_SIZE).value_or(Rect{}).size;
        state.streams[array] = {state.format(image).with_size(native).with_code(first_code())};
        return state;
    }

    // The core has seen to it that the two routes are there.
    void apply_routes(State& state) const override {
        if (state.routes.size() != 2) refuse(EINVAL, "the sensor's routes are fixed");
    }

    std::vector<u32> codes(const State& state, Stream at) const override {
        if (at == image) return ModeSensor::codes(state, at);
        return {format(state, at).code};
    }
    std::vector<SizeRange> sizes(const State& state, Stream at, u32 code) const override {
        if (at == image) return ModeSensor::sizes(state, at, code);
        return {SizeRange::only(state.format(at).size)};
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (at != image) return;
        ModeSensor::set_format(state, at, wanted);
        const Format& pixels = state.format(image);
        const Size size{pixels.size.width, embedded_lines()};
        state.streams[registers] = {{MEDIA_BUS_FMT_CCS_EMBEDDED, size}};
        state.streams[lines] = {{uapi::bus_fmt_meta_8 + (depth_of(pixels) - 8) / 2, size}};
    }

    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override {
        return at == array ? ModeSensor::selection(state, at, target) : std::nullopt;
    }

    // A receiver pads the bytes to the depth of the stream's code.
    PictureRef render(Stream source, const Inputs& inputs) const override {
        return source == image ? ModeSensor::render(source, inputs)
                               : render_embedded_data(8, active().format(lines).size);
    }

private:
    static constexpr Stream lines{0, 1}, array{1}, registers{2};
};

}  // namespace

std::unique_ptr<Entity> make_mode_sensor(Setting& entity) {
    const bool has_data = entity.find("embedded_data") != nullptr;
    if (entity.take_boolean("embedded_stream", false) && has_data)
        return std::make_unique<ModeSensorWithStreams>(entity);
    return std::make_unique<ModeSensor>(entity, has_data);
}

}  // namespace subdevsim
