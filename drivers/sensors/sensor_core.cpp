#include "drivers/sensors/sensor_core.hpp"

#include <array>

#include "drivers/pixels/bayer.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/settings/control_settings.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

// What white gives at the nominal exposure and a gain of 1, which leaves room to turn both up.
constexpr double nominal_white = 0.4;
// In the order of an RGGB cell.
constexpr u32 test_color_controls[] = {V4L2_CID_TEST_PATTERN_RED, V4L2_CID_TEST_PATTERN_GREENR,
                                       V4L2_CID_TEST_PATTERN_GREENB, V4L2_CID_TEST_PATTERN_BLUE};

}  // namespace

RawSensorCore::RawSensorCore(Setting& entity, ControlSet& controls)
    : controls_(controls),
      pixel_array_(read_size(entity.take("pixel_array"))),
      active_area_(read_rect(entity.take("active_area"))),
      crop_bounds_(active_area_),
      timing_(entity, controls),
      scene_(entity),
      response_(entity),
      falloff_(entity),
      black_level_(entity.take_number("black_level", 64, 0, 512)) {
    if (active_area_.clamped_to(Rect::of(pixel_array_)) != active_area_)
        entity.take("active_area").fail("the active area reaches outside the pixel array");
    if (const Setting* bounds = entity.take_optional("crop_bounds")) {
        crop_bounds_ = read_rect(*bounds);
        if (crop_bounds_.clamped_to(Rect::of(pixel_array_)) != crop_bounds_ ||
            active_area_.clamped_to(crop_bounds_) != active_area_)
            bounds->fail("the bounds must hold the active area, and lie inside the pixel array");
    }
    add_mounting_controls(entity);
    add_flip_controls(entity);
    add_gain_controls(entity);
    add_test_pattern_controls(entity);
}

void RawSensorCore::add_mounting_controls(Setting& entity) {
    static constexpr Named<u32> orientations[] = {{"front", V4L2_CAMERA_ORIENTATION_FRONT},
                                                  {"back", V4L2_CAMERA_ORIENTATION_BACK},
                                                  {"external", V4L2_CAMERA_ORIENTATION_EXTERNAL}};
    const Setting* side = entity.take_optional("orientation");
    const u32 orientation =
        side ? side->choice(orientations, "orientation").value : V4L2_CAMERA_ORIENTATION_EXTERNAL;
    const u32 rotation = entity.take_number("rotation", 0, 0, 359);
    if (!entity.take_boolean("mounting_controls", true)) return;
    controls_.add(
        ControlSpec::standard(V4L2_CID_CAMERA_ORIENTATION, ControlRange::only(orientation)));
    controls_.add(
        ControlSpec::standard(V4L2_CID_CAMERA_SENSOR_ROTATION, ControlRange::only(rotation)));
}

void RawSensorCore::add_flip_controls(Setting& entity) {
    enum Flips : u8 { reorder, keep_order, absent };
    static constexpr Named<Flips> kinds[] = {
        {"reorder", reorder}, {"keep-order", keep_order}, {"absent", absent}};
    const Setting* setting = entity.take_optional("flips");
    const Flips flips = setting ? setting->choice(kinds, "kind of flips").value : reorder;
    flips_reorder_ = flips == reorder;
    if (flips == absent) return;
    for (const u32 id : {u32{V4L2_CID_HFLIP}, u32{V4L2_CID_VFLIP}})
        controls_.add(ControlSpec::standard(id).with_flags(
            flips_reorder_ ? V4L2_CTRL_FLAG_MODIFY_LAYOUT : 0));
}

void RawSensorCore::add_gain_controls(Setting& entity) {
    Setting& analogue = entity.take("analogue_gain");
    const ControlRange codes = read_control_range(analogue, 0, 0xffff);
    read_gain_model(analogue, codes);
    controls_.add(ControlSpec::standard(V4L2_CID_ANALOGUE_GAIN, codes));
    exposure_delay_ = entity.take("exposure").take_number("delay", 2, 1, longest_delay);
    gain_delay_ = analogue.take_number("delay", 1, 1, longest_delay);
    if (Setting* gain = entity.take_optional("digital_gain"))
        controls_.add(
            ControlSpec::standard(V4L2_CID_DIGITAL_GAIN, read_control_range(*gain, 1, 0xffff)));
}

void RawSensorCore::add_test_pattern_controls(Setting& entity) {
    std::vector<std::string> menu{"Disabled", "Color Bars", "Solid Color", "Grey Color Bars",
                                  "PN9"};
    if (const Setting* items = entity.take_optional("test_patterns")) {
        menu.clear();
        for (const Setting& item : items->items()) {
            if (item.text().empty() || item.text().size() > 31)
                item.fail("a menu item has 1 to 31 bytes, unlike {}", quote(item.text()));
            menu.push_back(item.text());
        }
        if (menu.empty()) items->fail("a menu needs an item");
    }
    solid_color_item_ = std::ranges::find(menu, "Solid Color") - menu.begin();
    controls_.add(ControlSpec::standard(V4L2_CID_TEST_PATTERN).with_menu(menu));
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
    gain_model_ = {term("m0"), term("c0"), term("m1"), term("c1"),
                   model->take_number("floor", 0, 0, 0xffff)};
    for (s64 code = codes.min; code <= codes.max; ++code)
        if (const double factor = gain_model_.gain(code); !(factor > 0 && factor < 1e6))
            model->fail("the model gives no positive gain for code {}", code);
}

u32 RawSensorCore::flipped(u32 code) const {
    if (!flips_reorder_) return code;
    return uapi::flipped_bus_code(code, is_flipped(V4L2_CID_HFLIP), is_flipped(V4L2_CID_VFLIP));
}

std::optional<Rect> RawSensorCore::fixed_selection(u32 target) const {
    if (target == V4L2_SEL_TGT_NATIVE_SIZE) return Rect::of(pixel_array_);
    if (target == V4L2_SEL_TGT_CROP_BOUNDS) return crop_bounds_;
    if (target == V4L2_SEL_TGT_CROP_DEFAULT) return active_area_;
    return std::nullopt;
}

u64 RawSensorCore::frame_period_ns() const {
    const bool has_begun = frame() != ~0U;
    return timing_.frame_period_ns(has_begun);
}

RawSensorCore::Shot RawSensorCore::wanted_shot() const {
    return {control(V4L2_CID_EXPOSURE).value(), control(V4L2_CID_ANALOGUE_GAIN).value(),
            controls_.value_or(V4L2_CID_DIGITAL_GAIN, 1)};
}

void RawSensorCore::on_frame_begun() {
    timing_.begin_frame(frame() == 0);
    if (frame() == 0) history_.clear();
    history_.push_front(read_shots_ ? read_shots_() : std::vector{wanted_shot()});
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

double RawSensorCore::brightness(const Shot& shot) const {
    const Control* digital = controls_.find(V4L2_CID_DIGITAL_GAIN);
    // A board may add the control itself, with any default.
    const s64 unity = digital ? std::max<s64>(digital->spec().range.initial, 1) : 1;
    const double gain = gain_model_.gain(shot.analogue_gain) *
                        static_cast<double>(shot.digital_gain) / static_cast<double>(unity);
    return gain * static_cast<double>(timing_.exposed_lines(shot.exposure)) /
           timing_.nominal_exposure();
}

PictureRef RawSensorCore::take_picture(const Rect& crop, const Format& format, const Shot& shot,
                                       const std::optional<ColorGains>& balance) const {
    const Encoding encoding = Encoding::of_bus_code(format.code);
    if (test_color_levels_ && encoding.kind == Encoding::bayer &&
        control(V4L2_CID_TEST_PATTERN).value() == solid_color_item_)
        return solid_color(encoding, format.size);

    const Pattern* pattern = selected_test_pattern(controls_);
    const Rect lit = crop.clamped_to(active_area_);
    const Rect in_area{lit.left - active_area_.left, lit.top - active_area_.top, lit.size};
    const PictureRef seen = pattern ? pattern->draw(Framing::of(format.size), *this)
                                    : scene_.view({active_area_.size, in_area, format.size}, *this);
    const PictureRef mirrored =
        subdevsim::flipped(seen, is_flipped(V4L2_CID_HFLIP), is_flipped(V4L2_CID_VFLIP));
    // A test pattern is made after the analogue stages, so exposure and gain leave it alone.
    if (pattern) return converted(mirrored, encoding);
    const double light = scene_.light_percent() / 100.0 * brightness(shot);
    const ColorGains cast = grey() * balance.value_or(ColorGains{});
    if (encoding.kind != Encoding::bayer)
        return converted(amplified(mirrored, balance ? cast * light : scene_.illumination()),
                         encoding);

    const double level = nominal_white * light;
    const auto expose = [&](const PictureRef& piece) {
        return exposed(
            falloff_.applied(response_.filtered(piece, encoding.order),
                             {active_area_.size, in_area, format.size}),
            {level, black_level_ << encoding.depth >> 10, encoding.depth, cast.red, cast.blue});
    };
    // A lens does not treat all places alike.
    return falloff_.is_active() ? expose(mirrored) : Picture::by_pieces(mirrored, expose);
}

}  // namespace subdevsim
