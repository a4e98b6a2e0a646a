#include "drivers/sensors/sensor_core.hpp"

#include <array>

#include "drivers/base/clock.hpp"
#include "drivers/pixels/bayer.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/settings/control_settings.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

constexpr u32 longest_timing = 1 << 24;
constexpr u32 longest_delay = 8;
// What white gives at the default exposure and a gain of 1, which leaves room to turn both up.
constexpr double nominal_white = 0.4;
constexpr s64 solid_color_item = 2;  // of the test pattern menu
// In the order of an RGGB cell.
constexpr u32 test_color_controls[] = {V4L2_CID_TEST_PATTERN_RED, V4L2_CID_TEST_PATTERN_GREENR,
                                       V4L2_CID_TEST_PATTERN_GREENB, V4L2_CID_TEST_PATTERN_BLUE};

}  // namespace

RawSensorCore::RawSensorCore(Setting& entity, ControlSet& controls)
    : controls_(controls),
      pixel_array_(read_size(entity.take("pixel_array"))),
      active_area_(read_rect(entity.take("active_area"))),
      line_length_(entity.take("line_length").number(1, longest_timing)),
      min_vblank_(entity.take_number("min_vblank", 4, 0, longest_timing)),
      max_frame_length_(entity.take_number("max_frame_length", 0xffff, 1, longest_timing)),
      scene_(entity),
      response_(entity),
      black_level_(entity.take_number("black_level", 64, 0, 512)) {
    if (active_area_.clamped_to(Rect::of(pixel_array_)) != active_area_)
        entity.take("active_area").fail("the active area reaches outside the pixel array");
    add_mounting_controls(entity);
    add_signal_controls(entity);
    add_test_pattern_controls(entity);

    const s64 pixel_rate = entity.take("pixel_rate").integer(1);
    controls.add(ControlSpec::standard(V4L2_CID_PIXEL_RATE, ControlRange::only(pixel_rate)));
    std::vector<s64> frequencies;
    for (const Setting& frequency : entity.take_items("link_frequencies"))
        frequencies.push_back(frequency.integer(1));
    if (!frequencies.empty())
        controls.add(ControlSpec::standard(V4L2_CID_LINK_FREQ)
                         .with_integer_menu(frequencies)
                         .with_flags(V4L2_CTRL_FLAG_READ_ONLY));
    controls.add(ControlSpec::standard(V4L2_CID_HBLANK).with_flags(V4L2_CTRL_FLAG_READ_ONLY));
    controls.follow(controls.add(ControlSpec::standard(V4L2_CID_VBLANK)),
                    [this] { limit_exposure(); });
}

void RawSensorCore::add_mounting_controls(Setting& entity) {
    static constexpr Named<u32> orientations[] = {{"front", V4L2_CAMERA_ORIENTATION_FRONT},
                                                  {"back", V4L2_CAMERA_ORIENTATION_BACK},
                                                  {"external", V4L2_CAMERA_ORIENTATION_EXTERNAL}};
    const Setting* side = entity.take_optional("orientation");
    const u32 orientation =
        side ? side->choice(orientations, "orientation").value : V4L2_CAMERA_ORIENTATION_EXTERNAL;
    controls_.add(
        ControlSpec::standard(V4L2_CID_CAMERA_ORIENTATION, ControlRange::only(orientation)));
    controls_.add(
        ControlSpec::standard(V4L2_CID_CAMERA_SENSOR_ROTATION,
                              ControlRange::only(entity.take_number("rotation", 0, 0, 359))));
    for (const u32 flip : {u32{V4L2_CID_HFLIP}, u32{V4L2_CID_VFLIP}})
        controls_.add(ControlSpec::standard(flip).with_flags(V4L2_CTRL_FLAG_MODIFY_LAYOUT));
}

void RawSensorCore::add_signal_controls(Setting& entity) {
    Setting& exposure = entity.take("exposure");
    min_exposure_ = exposure.take_number("min", 1, 1, longest_timing);
    default_exposure_ = exposure.take("default").number(min_exposure_, longest_timing);
    exposure_margin_ = exposure.take_number("margin", 0, 0, longest_timing);
    controls_.add(ControlSpec::standard(V4L2_CID_EXPOSURE, ControlRange::only(default_exposure_)));

    Setting& analogue = entity.take("analogue_gain");
    const ControlRange codes = read_control_range(analogue, 0, 0xffff);
    read_gain_model(analogue, codes);
    controls_.add(ControlSpec::standard(V4L2_CID_ANALOGUE_GAIN, codes));
    exposure_delay_ = exposure.take_number("delay", 2, 1, longest_delay);
    gain_delay_ = analogue.take_number("delay", 1, 1, longest_delay);
    if (Setting* gain = entity.take_optional("digital_gain"))
        controls_.add(
            ControlSpec::standard(V4L2_CID_DIGITAL_GAIN, read_control_range(*gain, 1, 0xffff)));
}

void RawSensorCore::add_test_pattern_controls(Setting& entity) {
    controls_.add(
        ControlSpec::standard(V4L2_CID_TEST_PATTERN)
            .with_menu({"Disabled", "Color Bars", "Solid Color", "Grey Color Bars", "PN9"}));
    Setting* colors = entity.take_optional("test_pattern_colors");
    if (!colors) return;
    const ControlRange range = read_control_range(*colors, 0, 0xffff);
    for (const u32 id : test_color_controls) controls_.add(ControlSpec::standard(id, range));
    test_color_levels_ = range.max + 1;
}

void RawSensorCore::read_gain_model(Setting& gain, const ControlRange& codes) {
    Setting* model = gain.take_optional("model");
    if (!model) {  // proportional, with 1 at the lowest code
        const bool from_zero = codes.min == 0;
        gain_model_ = {1, from_zero ? 16.0 : 0.0, 0,
                       from_zero ? 16.0 : static_cast<double>(codes.min)};
        return;
    }
    const auto term = [&](std::string_view key) {
        return static_cast<double>(model->take(key).integer(-0xffff, 0xffff));
    };
    gain_model_ = {term("m0"), term("c0"), term("m1"), term("c1")};
    for (s64 code = codes.min; code <= codes.max; ++code)
        if (const double factor = gain_model_.gain(code); !(factor > 0 && factor < 1e6))
            model->fail("the model gives no positive gain for code {}", code);
}

u32 RawSensorCore::flipped(u32 code) const {
    return uapi::flipped_bus_code(code, control(V4L2_CID_HFLIP).value() != 0,
                                  control(V4L2_CID_VFLIP).value() != 0);
}

std::optional<Rect> RawSensorCore::fixed_selection(u32 target) const {
    if (target == V4L2_SEL_TGT_NATIVE_SIZE) return Rect::of(pixel_array_);
    if (target == V4L2_SEL_TGT_CROP_BOUNDS || target == V4L2_SEL_TGT_CROP_DEFAULT)
        return active_area_;
    return std::nullopt;
}

void RawSensorCore::check_timing(const Setting& where, Size output, u32 frame_length) const {
    if (output.width > line_length_)
        where.fail("{} is wider than line_length, which is {}", to_string(output), line_length_);
    if (frame_length < shortest_frame(output) || frame_length > max_frame_length_)
        where.fail("the frame length must be between {} and {}, not {}", shortest_frame(output),
                   max_frame_length_, frame_length);
}

void RawSensorCore::set_output(Size output, u32 frame_length) {
    output_ = {};  // or the old vblank, on its way to the new one, would cut the exposure short
    const s64 vblank = frame_length - output.height;
    control(V4L2_CID_VBLANK).set_range({min_vblank_, max_frame_length_ - output.height, 1, vblank});
    output_ = output;
    control(V4L2_CID_VBLANK).set(vblank);
    limit_exposure();
    control(V4L2_CID_HBLANK).set_range(ControlRange::only(line_length_ - output.width));
}

void RawSensorCore::limit_exposure() {
    if (output_ == Size{}) return;
    const s64 longest = std::max<s64>(
        output_.height + control(V4L2_CID_VBLANK).value() - exposure_margin_, min_exposure_);
    control(V4L2_CID_EXPOSURE)
        .set_range({min_exposure_, longest, 1, std::min<s64>(default_exposure_, longest)});
}

u64 RawSensorCore::frame_period_ns() const {
    const auto lines = static_cast<double>(output_.height + control(V4L2_CID_VBLANK).value());
    const double seconds =
        lines * line_length_ / static_cast<double>(control(V4L2_CID_PIXEL_RATE).value());
    return static_cast<u64>(std::clamp(seconds, 1e-6, 3600.0) * ns_per_second);
}

void RawSensorCore::on_frame_begun() {
    if (frame() == 0) history_.clear();
    const Shot single{control(V4L2_CID_EXPOSURE).value(), control(V4L2_CID_ANALOGUE_GAIN).value(),
                      controls_.value_or(V4L2_CID_DIGITAL_GAIN, 1)};
    history_.push_front(read_shots_ ? read_shots_() : std::vector{single});
    if (history_.size() > longest_delay) history_.pop_back();
}

RawSensorCore::Shot RawSensorCore::applied(u32 capture) const {
    if (history_.empty()) return {};
    // With a delay of 1, what was set during the last frame counts for this one.
    const auto delayed = [&](u32 frames) {
        return history_[std::min<size_t>(frames, history_.size()) - 1][capture];
    };
    return {delayed(exposure_delay_).exposure, delayed(gain_delay_).analogue_gain,
            delayed(gain_delay_).digital_gain};
}

PictureRef RawSensorCore::solid_color(Encoding bayer, Size size) const {
    using Cell = std::array<u16, std::size(test_color_controls)>;
    Cell levels{};
    for (size_t i = 0; i < levels.size(); ++i)
        levels[i] = static_cast<u16>((control(test_color_controls[i]).value() << bayer.depth) /
                                     test_color_levels_);
    const auto fill = [](Encoding encoding, Size area, const Cell& cell) {
        Image out(encoding, area);
        for (u32 y = 0; y < area.height; ++y) {
            u16* row = out.row<u16>(y);
            const u16* pair = &cell[size_t{(y ^ encoding.red_row()) & 1} * 2];
            for (u32 x = 0; x < area.width; ++x) row[x] = pair[(x ^ encoding.red_column()) & 1];
        }
        return out;
    };
    return Picture::derive(bayer, size, fill, bayer, size, levels);
}

PictureRef RawSensorCore::take_picture(const Rect& crop, const Format& format,
                                       const Shot& shot) const {
    const Encoding encoding = Encoding::of_bus_code(format.code);
    if (test_color_levels_ && encoding.kind == Encoding::bayer &&
        control(V4L2_CID_TEST_PATTERN).value() == solid_color_item)
        return solid_color(encoding, format.size);

    const Pattern* pattern = selected_test_pattern(controls_);
    const Rect in_area{crop.left - active_area_.left, crop.top - active_area_.top, crop.size};
    const PictureRef seen = pattern ? pattern->draw(Framing::of(format.size), *this)
                                    : scene_.view({active_area_.size, in_area, format.size}, *this);
    const PictureRef mirrored = subdevsim::flipped(seen, control(V4L2_CID_HFLIP).value() != 0,
                                                   control(V4L2_CID_VFLIP).value() != 0);
    // A test pattern is made after the analogue stages, so exposure and gain leave it alone.
    if (pattern) return converted(mirrored, encoding);
    if (encoding.kind != Encoding::bayer)
        return converted(amplified(mirrored, scene_.illumination()), encoding);

    const Control* digital = controls_.find(V4L2_CID_DIGITAL_GAIN);
    // A board may add the control itself, with any default.
    const s64 unity = digital ? std::max<s64>(digital->spec().range.initial, 1) : 1;
    const double gain = gain_model_.gain(shot.analogue_gain) *
                        static_cast<double>(shot.digital_gain) / static_cast<double>(unity);
    const double light = scene_.light_percent() / 100.0;
    const double level =
        nominal_white * light * gain * static_cast<double>(shot.exposure) / default_exposure_;
    const ColorGains cast = response_.grey(scene_.kelvin());
    return Picture::by_bands(mirrored, [&](const PictureRef& band) {
        return exposed(
            response_.filtered(band, encoding.order),
            {level, black_level_ << encoding.depth >> 10, encoding.depth, cast.red, cast.blue});
    });
}

}  // namespace subdevsim
