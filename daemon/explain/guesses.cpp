#include "daemon/explain/guesses.hpp"

#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

bool is_raw(u32 code) {
    return uapi::is_family(code, uapi::BusFamily::bayer);
}

bool is_developed(u32 code) {
    return uapi::is_family(code, uapi::BusFamily::yuv) ||
           uapi::is_family(code, uapi::BusFamily::rgb);
}

bool differ_in_kind(u32 code, u32 other) {
    return (is_raw(code) && is_developed(other)) || (is_developed(code) && is_raw(other));
}

bool differ_in_order(u32 code, u32 other) {
    return is_raw(code) && is_raw(other) &&
           uapi::find_bus_format(code)->bayer_order() !=
               uapi::find_bus_format(other)->bayer_order();
}

// A source stream and the sink stream that it is made of.
struct Passage {
    StreamState in;
    StreamState out;

    static std::optional<Passage> of(const Subdev& subdev, const State& state, Stream source) {
        const auto sinks = subdev.inputs(source);
        const auto has_image = [&](Stream at) {
            return state.streams.contains(at) && state[at].has_format &&
                   state.format(at).size.area() != 0 && !carries_data(state.format(at));
        };
        if (sinks.empty() || !has_image(sinks.front()) || !has_image(source)) return std::nullopt;
        return Passage{state[sinks.front()], state[source]};
    }

    bool develops() const { return is_raw(in.format.code) && is_developed(out.format.code); }
    // Whether no rectangle accounts for the source's size.
    bool scales() const {
        const Size size = out.format.size;
        return size != in.format.size && size != in.crop.size && size != in.compose.size &&
               size != out.crop.size;
    }
};

bool has_plausible_code(const Passage& now, const std::optional<Passage>& first) {
    const u32 in = now.in.format.code;
    const u32 out = now.out.format.code;
    if (in == out) return true;
    if (!first || first->in.format.code == first->out.format.code) return false;
    if (in == first->in.format.code && out == first->out.format.code) return true;
    if (first->develops()) return now.develops();
    if (is_raw(in) && is_raw(out)) return !differ_in_order(in, out);
    return !is_raw(out) && !differ_in_kind(in, out) && out == first->out.format.code;
}

}  // namespace

bool is_unlikely_from(const Subdev& sensor, Stream source, const Format& format) {
    const State state = sensor.default_state();
    if (!state.streams.contains(source)) return false;
    const Format& first = state.format(source);
    if (differ_in_kind(first.code, format.code) || differ_in_order(first.code, format.code))
        return true;
    if (format.size == first.size) return false;
    // A decoder's size is that of its signal, and no sensor gives more pixels than it has.
    const auto pixels = sensor.selection(state, source, V4L2_SEL_TGT_CROP_BOUNDS);
    return sensor.function() == MEDIA_ENT_F_ATV_DECODER ||
           (pixels && format.size.bounded_to(pixels->size) != format.size);
}

bool can_process_input(const Subdev& subdev, Stream source) {
    const auto now = Passage::of(subdev, subdev.active(), source);
    const auto first = Passage::of(subdev, subdev.default_state(), source);
    return !now || !first || !first->develops() || is_raw(now->in.format.code);
}

std::optional<Format> likelier_output(const Subdev& subdev, Stream source) {
    const auto now = Passage::of(subdev, subdev.active(), source);
    if (!now) return std::nullopt;
    const auto first = Passage::of(subdev, subdev.default_state(), source);
    Format likely = now->out.format;
    if (!has_plausible_code(*now, first))
        likely.code = first && first->develops() ? first->out.format.code : now->in.format.code;
    if (now->scales() && !(first && first->scales()))
        likely.size = now->in.compose.size.area() ? now->in.compose.size : now->in.format.size;
    const bool keeps_field = likely.field == now->in.format.field ||
                             likely.field == V4L2_FIELD_NONE ||
                             (first && likely.field == first->out.format.field);
    if (!keeps_field) likely.field = now->in.format.field;
    return likely == now->out.format ? std::nullopt : std::optional(likely);
}

size_t count_implausible(const Pipeline& pipeline) {
    size_t count = 0;
    for (const Pad* pad : pipeline.pads) {
        const auto* subdev = dynamic_cast<const Subdev*>(pad->entity);
        if (!subdev || pad->is_sink() || !subdev->is_guessed()) continue;
        for (const auto& [at, stream] : subdev->active().streams)
            if (at.pad == pad->index &&
                (!can_process_input(*subdev, at) || likelier_output(*subdev, at)))
                ++count;
    }
    return count;
}

}  // namespace subdevsim
