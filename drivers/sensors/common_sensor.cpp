#include "drivers/sensors/common_sensor.hpp"

#include "drivers/base/refusal.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim {
namespace {

constexpr Size smallest_output{64, 64};
constexpr u32 cell = 2;  // the side of a Bayer pattern
constexpr Colorimetry raw_color{V4L2_COLORSPACE_RAW, V4L2_XFER_FUNC_NONE, V4L2_YCBCR_ENC_601,
                                V4L2_QUANTIZATION_FULL_RANGE};

u32 depth_of(u32 code) {
    return uapi::find_bus_format(code)->depth;
}

u32 raw_code_of(u32 code) {
    return MEDIA_BUS_FMT_RAW_8 + (depth_of(code) - 8) / 2;
}

Rect nearest_crop(const SelectionRequest& request, const Rect& bounds) {
    const SizeRange sizes{smallest_output, bounds.size, cell};
    return request.rect.with_size(sizes.fit(request.rect.size, request.rounding))
        .clamped_to(bounds, cell);
}

}  // namespace

CommonRawSensor::CommonRawSensor(Setting& entity, u32 captures, Data data)
    : Subdev(MEDIA_ENT_F_CAM_SENSOR),
      core_(entity, controls()),
      captures_(captures),
      data_(data),
      raw_codes_(captures == 1 && entity.take_boolean("raw_codes", false)) {
    add_pads(1, MEDIA_PAD_FL_SOURCE);
    add_pads(2, MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_INTERNAL);
    features_.selections = features_.routing = features_.streams_change_together = true;
    read_codes(entity);
    for (const Setting& factor : entity.take_items("binning"))
        binnings_.push_back(factor.number(1, 16));

    const Size full = core_.active_area().size;
    if (!SizeRange{smallest_output, core_.pixel_array(), cell}.contains(full))
        entity.take("active_area")
            .fail("its sides must be even, and at least {}", to_string(smallest_output));
    entity.take_number("max_frame_length", 0, 0, 0xffff);  // exposure has a 16-bit register
    Readout readout = core_.timing().usual_readout(full);
    readout.frame_length = entity.take_number("frame_length", readout.frame_length);
    core_.timing().check(entity, readout);
    vblank_ = readout.frame_length - full.height;

    constexpr s64 model = V4L2_CONFIG_MODEL_COMMON_RAW_SENSOR;
    controls().add({V4L2_CID_CONFIG_MODEL,
                    "Sub-device Configuration Model",
                    V4L2_CTRL_TYPE_BITMASK,
                    V4L2_CTRL_FLAG_READ_ONLY,
                    {0, model, 0, model}});
}

void CommonRawSensor::read_codes(Setting& entity) {
    codes_ = read_bus_codes(entity.take("codes"));
    const auto order = Encoding::of_bus_code(codes_.front()).order;
    for (const u32 code : codes_)
        if (const auto* bus = uapi::find_bus_format(code);
            !bus || bus->bayer_order() != order || bus->depth > 14)
            entity.take("codes").fail(
                "expected Bayer codes of one order and at most 14 bits, not {}",
                uapi::bus_code_name(code));
    if (!raw_codes_) return;
    constexpr s64 patterns[] = {V4L2_COLOR_PATTERN_RGGB, V4L2_COLOR_PATTERN_GRBG,
                                V4L2_COLOR_PATTERN_GBRG, V4L2_COLOR_PATTERN_BGGR};
    controls().add({V4L2_CID_COLOR_PATTERN, "Color Pattern", V4L2_CTRL_TYPE_INTEGER,
                    V4L2_CTRL_FLAG_READ_ONLY,
                    ControlRange::only(patterns[static_cast<size_t>(order)])});
}

std::vector<Route> CommonRawSensor::known_routes() const {
    std::vector<Route> routes;
    routes.reserve(captures_ + 1);
    for (u32 id = 0; id < captures_; ++id)
        routes.push_back({{array.pad, id}, {output.pad, id}, true, id == 0});
    routes.push_back({{data_pad}, {output.pad, captures_}});
    return routes;
}

State CommonRawSensor::default_state() const {
    State state{{}, known_routes()};
    apply_routes(state);
    return state;
}

// The table is fixed; a client only switches its routes on and off.
void CommonRawSensor::apply_routes(State& state) const {
    std::vector<Route> routes = known_routes();
    for (Route& route : routes) route.active = route.immutable;
    for (const Route& wanted : state.routes) {
        const auto known = std::ranges::find(routes, wanted.sink, &Route::sink);
        if (known == routes.end() || known->source != wanted.source)
            refuse(EINVAL, "the sensor has no route {}", to_string(wanted));
        known->active = wanted.active;
    }
    state.routes = std::move(routes);
    state.create_routed_streams({});

    const Rect full = Rect::of(core_.active_area().size);
    const u32 deepest = std::ranges::max(codes_, {}, depth_of);
    state[array] = {{raw_codes_ ? raw_code_of(deepest) : deepest, core_.pixel_array(),
                     V4L2_FIELD_NONE, raw_color},
                    core_.active_area(),
                    full};
    state[output] = {{codes_.front(), {}, V4L2_FIELD_NONE, raw_color}, full};
    propagate(state);
}

void CommonRawSensor::propagate(State& state) const {
    const Size image = state.format(output).size = state[output].crop.size;
    for (auto& [at, stream] : state.streams)
        if (is_image(at))
            stream = state[{at.pad}];
        else
            stream.format = {at.pad == data_pad ? data_.internal_code : uapi::bus_fmt_meta_8,
                             data_size(image)};
}

u32 CommonRawSensor::shown_code(u32 code) const {
    return raw_codes_ ? raw_code_of(code) : core_.flipped(code);
}

std::vector<u32> CommonRawSensor::codes(const State& state, Stream at) const {
    if (at.pad != output.pad || !is_image(at)) return Subdev::codes(state, at);
    std::vector<u32> codes = codes_;
    for (u32& code : codes) code = shown_code(code);
    return codes;
}

Format CommonRawSensor::format(const State& state, Stream at) const {
    const Format& kept = state.format(at);
    return at.pad == output.pad && is_image(at) ? kept.with_code(shown_code(kept.code)) : kept;
}

// Sizes come from the selections, so only the depth can be chosen here.
void CommonRawSensor::set_format(State& state, Stream at, const Format& wanted) const {
    if (at.pad != output.pad || !is_image(at)) return;
    const auto code = is_family(wanted.code, uapi::BusFamily::bayer)
                          ? std::ranges::find(codes_, depth_of(wanted.code), depth_of)
                          : codes_.end();
    state.format(output).code = code == codes_.end() ? codes_.front() : *code;
    propagate(state);
}

std::optional<Rect> CommonRawSensor::selection(const State& state, Stream at, u32 target) const {
    if (!is_image(at)) return std::nullopt;
    if (target == V4L2_SEL_TGT_CROP) return state[at].crop;
    if (at.pad == array.pad) {
        if (target == V4L2_SEL_TGT_COMPOSE) return state[at].compose;
        return core_.fixed_selection(target);
    }
    if (target == V4L2_SEL_TGT_CROP_BOUNDS || target == V4L2_SEL_TGT_CROP_DEFAULT)
        return state[array].compose;
    return std::nullopt;
}

Size CommonRawSensor::nearest_binned(Size crop, Size wanted, Rounding rounding) const {
    const auto nearest = [&](u32 full, u32 goal, u32 least) {
        const auto binned = [&](u32 factor) { return full / factor / cell * cell; };
        return binned(std::ranges::min(binnings_, {}, [&](u32 factor) {
            const u32 side = binned(factor);
            const bool wrong_side = (rounding == Rounding::up && side < goal) ||
                                    (rounding == Rounding::down && side > goal);
            return std::tuple{side < least, wrong_side, std::abs(s64{side} - goal)};
        }));
    };
    return {nearest(crop.width, wanted.width, smallest_output.width),
            nearest(crop.height, wanted.height, smallest_output.height)};
}

// Each step resets those after it.
void CommonRawSensor::set_selection(State& state, Stream at,
                                    const SelectionRequest& request) const {
    StreamState& pixels = state[array];
    if (at.pad == output.pad) {
        state[output].crop = nearest_crop(request, pixels.compose);
    } else if (request.target == V4L2_SEL_TGT_COMPOSE) {
        if (request.keep_config) return;
        state[output].crop = pixels.compose =
            Rect::of(nearest_binned(pixels.crop.size, request.rect.size, request.rounding));
    } else if (request.keep_config) {
        pixels.crop =
            request.rect.with_size(pixels.crop.size).clamped_to(core_.active_area(), cell);
    } else {
        pixels.crop = nearest_crop(request, core_.active_area());
        state[output].crop = pixels.compose = Rect::of(pixels.crop.size);
    }
    propagate(state);
}

void CommonRawSensor::on_active_set() {
    const Size size = active().format(output).size;
    if (std::exchange(timed_output_, size) == size) return;
    Readout readout = core_.timing().usual_readout(size);
    readout.frame_length = size.height + vblank_;
    core_.timing().set_readout(readout);
}

PictureRef CommonRawSensor::render_capture(u32 capture) const {
    const Format& kept = active().format(output);
    // With RAW codes, COLOR_PATTERN is all that tells the order, so flips leave that alone.
    const Format binned{raw_codes_ ? kept.code : core_.flipped(kept.code),
                        active()[array].compose.size};
    return cropped(core_.take_picture(active()[array].crop, binned, core_.applied(capture)),
                   active()[output].crop);
}

PictureRef CommonRawSensor::render(Stream source, const Inputs& /*inputs*/) const {
    return is_image(source) ? core_.stamped(render_capture(source.id))
                            : render_data(active().format(source).size);
}

std::optional<FrameDescriptor> CommonRawSensor::describe(
    Stream source, std::optional<FrameDescriptor> /*input*/) const {
    if (!is_image(source)) return FrameDescriptor{0, data_.data_type};
    return FrameDescriptor{source.id, csi2_data_type(active().format(source).code)};
}

}  // namespace subdevsim
