// The state of a generic sub-device: its formats, rectangles and intervals.
#include "drivers/generic/generic.hpp"

#include "drivers/core/video/pipeline.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim {
namespace {

constexpr SizeRange image_sizes = PadLimits::image_sizes;

template <class Value>
std::vector<Value> with_first(std::vector<Value> values, Value first) {
    std::erase(values, first);
    values.insert(values.begin(), first);
    return values;
}

bool is_fed_by_subdev(const Pad& sink) {
    const Link* link = active_input(sink);
    return link && link->source->entity->kind() == NodeKind::subdev;
}

}  // namespace

Generic::Generic(Setting& entity)
    : Subdev(MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN),
      scene_(entity),
      permissive_(entity.take_boolean("permissive", false)),
      selects_input_(entity.take_boolean("selects_input", false)),
      link_rules_(LinkRules::read(entity, LinkRules::code | LinkRules::size | LinkRules::field)) {
    features_.routing = entity.take_optional("routes") != nullptr;
    features_.mismatch_error = link_rules_.mismatch_error;
    set_unlinked_error(link_rules_.unlinked_error);
    described_ = read_generic_pads(entity, features_.routing);
    features_.formats = permissive_ && !described_.empty();
    features_.sets_missing_formats = permissive_;
    features_.bus_codes = features_.frame_sizes = false;
    for (u32 index = 0; index < described_.size(); ++index) {
        add_pads(1, described_[index].flags);
        (is_sink(index) ? sinks_ : sources_).push_back(index);
        const PadLimits& known = limits(index);
        features_.bus_codes |= !known.codes || !known.codes->empty();
        features_.frame_sizes |= !known.sizes || !known.sizes->empty();
        for (const auto& [id, stream] : described_[index].streams) {
            initial_.streams[{index, id}] = stream.initial;
            features_.formats |= stream.initial.has_format || features_.routing;
            features_.intervals |= stream.has_interval;
            features_.selections |= stream.has_crop || stream.has_compose || stream.crop_bounds ||
                                    !stream.fixed_rectangles.empty();
        }
    }
    if (const Setting* codes = entity.take_optional("codes")) codes_ = read_bus_codes(*codes);
    if (features_.routing) initial_.routes = read_routes(entity.take("routes"), *this, 0);
    for (const Route& route : initial_.routes)
        for (const Stream end : {route.sink, route.source})
            if (route.active)
                initial_.streams.try_emplace(end, StreamState{.format = {}, .has_format = false});
}

const GenericStream* Generic::description(Stream at) const {
    const auto& streams = described_[at.pad].streams;
    const auto found = streams.find(at.id);
    if (found != streams.end()) return &found->second;
    return streams.empty() ? nullptr : &streams.begin()->second;
}

const PadLimits& Generic::limits(Stream at) const {
    const GenericStream* model = description(at);
    return model && model->limits ? *model->limits : limits(at.pad);
}

u32 Generic::code_flags(Stream at, u32 code) const {
    const auto& flags = limits(at).code_flags;
    return flags.contains(code) ? flags.at(code) : 0;
}

void Generic::apply_routes(State& state) const {
    state.create_routed_streams(fallback_format);
    for (auto& [at, stream] : state.streams) {
        const GenericStream* model = description(at);
        const Rect whole = Rect::of(stream.format.size);
        stream = model && model->initial.has_format ? model->initial
                                                    : StreamState{stream.format, whole, whole};
    }
}

// The board's own code is always among them.
std::vector<u32> Generic::settable_codes(const State& state, Stream at) const {
    const PadLimits& known = limits(at);
    const bool derived = known.follows_code || !known.conversions.empty();
    if (const StreamState* in = derived ? feeding(state, at) : nullptr)
        return known.converted(in->format.code);

    const GenericStream* model = description(at);
    const u32 own = model ? model->initial.format.code : 0;
    if (known.codes && !known.codes->empty()) {
        std::vector<u32> codes = *known.codes;
        if (own && !std::ranges::count(codes, own)) codes.push_back(own);
        return codes;
    }
    std::vector<u32> codes = codes_;
    if (codes.empty())
        for (const auto& format : uapi::all_bus_formats()) codes.push_back(format.code);
    return own ? with_first(std::move(codes), own) : codes;
}

// A sensor of which only one format is known lists that, so that programs choose one that it has.
std::vector<u32> Generic::codes(const State& state, Stream at) const {
    const auto& listed = limits(at).codes;
    if (listed && listed->empty()) return {};
    std::vector<u32> codes = settable_codes(state, at);
    if (permissive_ && !listed && codes_.empty() && makes_frames()) {
        codes.resize(1);
        if (state.format(at).code != codes.front()) codes.push_back(state.format(at).code);
    }
    return codes;
}

std::vector<SizeRange> Generic::sizes(const State& state, Stream at, u32 code) const {
    const PadLimits& known = limits(at);
    std::vector<SizeRange> ranges;
    for (const PadLimits::Sizes* entry : known.listed_sizes(code)) ranges.push_back(entry->range);
    if (known.sizes) return ranges;
    const Size own = is_printed(at) ? description(at)->initial.format.size : Size{};
    if (!permissive_ || !makes_frames() || own.area() == 0)
        return {known.size_range({code, image_sizes.max})};
    ranges.push_back(SizeRange::only(own));
    if (state.format(at).size != own) ranges.push_back(SizeRange::only(state.format(at).size));
    return ranges;
}

u32 Generic::nearest_code(const State& state, Stream at, u32 wanted) const {
    const auto settable = settable_codes(state, at);
    if (std::ranges::count(settable, wanted)) return wanted;
    // A vendor's kernel has codes of its own.
    const bool takes_any = permissive_ && settable.size() >= uapi::all_bus_formats().size();
    if (takes_any && wanted != 0 && wanted <= UINT16_MAX) return wanted;
    // A board whose own code is not in the list is of another kernel, and that code the better
    // guess.
    const u32 own = is_printed(at) ? description(at)->initial.format.code : 0;
    const auto& listed = limits(at).codes;
    const u32 fallback =
        limits(at).fallback_code.value_or(listed && !std::ranges::count(*listed, own) ? own : 0);
    return std::ranges::count(settable, fallback) ? fallback : settable.front();
}

void Generic::set_format(State& state, Stream at, const Format& wanted) const {
    StreamState& stream = state[at];
    const PadLimits& known = limits(at);
    if (wanted != stream.format || !stream.has_format) {  // what it has stays valid, however odd
        const u32 code = nearest_code(state, at, wanted.code);
        stream.format = {code, known.nearest_size(wanted.with_code(code)),
                         known.nearest_field(wanted.field), wanted.color.sanitized()};
        if (const StreamState* in = known.follows_size ? feeding(state, at) : nullptr) {
            if (known.follows_code) stream.format.color = in->format.color;
            if (known.follows_code && known.fields.empty())
                stream.format.field = received(likeliest_sink(at), in->format).field;
            stream.format.size = in->compose.size;
        }
        if (crop_sets_size(at)) stream.format.size = stream.crop.size;
        stream.has_format = true;
    }
    if (!is_sink(at.pad)) return;
    stream.crop = Rect::of(received(at.pad, state.format(at)).size);
    stream.compose = stream.crop;
    propagate(state, at);
}

// NTSC sends its bottom field first.
Format Generic::received(u32 sink, Format format) const {
    constexpr u32 ntsc_field_lines = 240;
    if (!limits(sink).joins_fields || format.field != V4L2_FIELD_ALTERNATE) return format;
    format.field = format.size.height == ntsc_field_lines ? V4L2_FIELD_SEQ_BT : V4L2_FIELD_SEQ_TB;
    format.size.height = std::min(format.size.height, image_sizes.max.height / 2) * 2;
    return format;
}

// Where the board's crop has another size than its format, a scaler follows the crop.
bool Generic::crop_sets_size(Stream at) const {
    const GenericStream* model = description(at);
    return permissive_ && !is_sink(at.pad) && !makes_frames() && model && model->has_crop &&
           !model->has_compose && model->initial.crop.size == model->initial.format.size &&
           model->initial.crop.size.area() != 0;
}

bool Generic::is_printed(Stream at) const {
    const GenericStream* model = description(at);
    return model && model->initial.has_format;
}

std::vector<Fraction> Generic::intervals(Stream at) const {
    const GenericStream* model = description(at);
    if (!model || !model->has_interval) return {};
    const std::vector<Fraction> usual{{1, 30}, {1, 5},  {1, 10}, {1, 15}, {1, 20},
                                      {1, 25}, {1, 50}, {1, 60}, {1, 90}, {1, 120}};
    const Fraction own = model->initial.interval;
    return own.valid() ? with_first(usual, own) : usual;
}

std::vector<Fraction> Generic::intervals_of_size(Stream at, Size size) const {
    const PadLimits& known = limits(at);
    if (known.sizes)
        for (const PadLimits::Sizes& entry : *known.sizes)
            if (entry.range.contains(size) && !entry.intervals.empty()) return entry.intervals;
    return intervals(at);
}

std::optional<Rect> Generic::selection(const State& state, Stream at, u32 target) const {
    const GenericStream* model = description(at);
    if (!model) return std::nullopt;
    if (target == V4L2_SEL_TGT_CROP && model->has_crop) return state[at].crop;
    if (target == V4L2_SEL_TGT_COMPOSE && model->has_compose) return state[at].compose;
    if (target == V4L2_SEL_TGT_CROP_BOUNDS && model->crop_bounds) return crop_bounds(state, at);
    return model->fixed_rectangle(target);
}

void Generic::set_selection(State& state, Stream at, const SelectionRequest& request) const {
    StreamState& stream = state[at];
    const bool crops = request.target == V4L2_SEL_TGT_CROP;
    const Rect unbounded = Rect::of(image_sizes.max);
    Rect& rect = crops ? stream.crop : stream.compose;
    const Rect bounds =
        crops ? crop_bounds(state, at)
              : description(at)->fixed_rectangle(V4L2_SEL_TGT_COMPOSE_BOUNDS).value_or(unbounded);
    const Size size =
        request.keep_config ? rect.size : image_sizes.fit(request.rect.size, request.rounding);
    if (request.rect != rect)
        rect = request.rect.with_size(size).clamped_to(bounds.size.area() ? bounds : unbounded);
    if (request.keep_config) return;
    if (is_sink(at.pad)) {
        if (crops) stream.compose = Rect::of(rect.size);
        propagate(state, at);
    } else if (!makes_frames()) {
        stream.format.size = rect.size;
    }
}

bool Generic::feeds(const State& state, Stream sink, Stream source) const {
    if (features_.routing)
        return std::ranges::any_of(state.routes, [&](const Route& r) {
            return r.active && r.sink == sink && r.source == source;
        });
    const bool same_kind =
        carries_data(initial_.format(sink)) == carries_data(initial_.format(source));
    if (sinks_.size() != sources_.size() || sinks_.size() == 1) return same_kind;
    // As many sinks as sources are parallel channels.
    return std::ranges::find(sinks_, sink.pad) - sinks_.begin() ==
           std::ranges::find(sources_, source.pad) - sources_.begin();
}

const StreamState* Generic::feeding(const State& state, Stream source) const {
    if (is_sink(source.pad) || sinks_.empty()) return nullptr;
    Stream sink{features_.routing ? 0 : likeliest_sink(source)};
    for (const Route& route : state.routes)
        if (route.active && route.source == source) sink = route.sink;
    const auto found = state.streams.find(sink);
    const bool is_fed =
        found != state.streams.end() && found->second.has_format && feeds(state, sink, source);
    return is_fed ? &found->second : nullptr;
}

void Generic::propagate(State& state, Stream sink) const {
    if (!limits(sink).propagates) return;
    StreamState in = state[sink];
    in.format = received(sink.pad, in.format);
    for (auto& [at, out] : state.streams) {
        if (is_sink(at.pad) || !out.has_format || !feeds(state, sink, at)) continue;
        // An input that is not connected does not disturb one that is.
        if (permissive_ && !features_.routing && !active_input(pads()[sink.pad]) &&
            likeliest_sink(at) != sink.pad && is_fed_by_subdev(pads()[likeliest_sink(at)]))
            continue;
        const PadLimits& known = limits(at);
        // Where the board has different codes on the two sides, the entity converts.
        const u32 own_in = features_.routing ? 0 : initial_.format(sink).code;
        const u32 own_out = features_.routing ? 0 : initial_.format(at).code;
        Format format = own_in != 0 && own_out != 0 && own_in != own_out ? out.format : in.format;
        if (known.follows_code || !known.conversions.empty()) {
            const auto made = known.converted(in.format.code);
            const bool stays = std::ranges::count(made, out.format.code) &&
                               !std::ranges::count(made, in.format.code);
            format = in.format.with_code(stays ? out.format.code : made.front());
        } else if (known.codes && !std::ranges::count(settable_codes(state, at), format.code)) {
            format.code = out.format.code;
        }
        if (!known.fields.empty()) format.field = known.nearest_field(format.field);
        out.format = format.with_size(in.compose.size);
        if (known.max_size) out.format.size = out.format.size.bounded_to(*known.max_size);
        out.crop = out.compose = Rect::of(out.format.size);
    }
}

// Bounds that were the whole image follow the image; any others are the hardware's.
Rect Generic::crop_bounds(const State& state, Stream at) const {
    const GenericStream& model = *description(at);
    if (is_sink(at.pad) && !pads()[at.pad].is_internal()) {
        const bool follows =
            !model.crop_bounds ||
            model.crop_bounds == Rect::of(received(at.pad, model.initial.format).size);
        return follows ? Rect::of(received(at.pad, state.format(at)).size) : *model.crop_bounds;
    }
    for (const auto& [sink, before] : initial_.streams)
        if (is_sink(sink.pad) && state.streams.contains(sink) && feeds(state, sink, at) &&
            model.crop_bounds == Rect::of(before.compose.size))
            return Rect::of(state[sink].compose.size);
    return model.crop_bounds.value_or(Rect::of(image_sizes.max));
}

std::unique_ptr<Entity> make_generic(Setting& entity) {
    return std::make_unique<Generic>(entity);
}

}  // namespace subdevsim
