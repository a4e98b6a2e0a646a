#include "drivers/blocks/selection_chain.hpp"

#include "drivers/pixels/transforms.hpp"

namespace subdevsim {
namespace {

Rect nearest_rect(const SelectionRequest& request, const SizeRange& range, const Rect& bounds,
                  const Format& format) {
    return request.rect.with_size(range.fit(request.rect.size, request.rounding))
        .clamped_to(bounds, format.position_step());
}

}  // namespace

State SelectionChain::initial_state(const Format& format) const {
    State state;
    for (u32 pad = 0; pad < sinks + sources; ++pad)
        state.streams[{pad}] = {format, Rect::of(format.size), Rect::of(format.size)};
    for (u32 sink = 0; sink < sinks; ++sink) restart_from_format(state, sink);
    return state;
}

Size SelectionChain::canvas(const State& state) const {
    return compose_bounds.value_or(state[{0}].compose.size);
}

void SelectionChain::restart_from_format(State& state, u32 sink) const {
    state[{sink}].crop = Rect::of(state.format({sink}).size);
    state[{sink}].compose = {};
    restart_from_crop(state, sink);
}

void SelectionChain::restart_from_crop(State& state, u32 sink) const {
    StreamState& stream = state[{sink}];
    stream.compose = stream.compose.with_size(stream.crop.size)
                         .clamped_to(compose_area(), stream.format.position_step());
    restart_from_compose(state);
}

void SelectionChain::restart_from_compose(State& state) const {
    const Format& input = state.format({0});
    const Rect whole = Rect::of(canvas(state));
    for (u32 pad = sinks; pad < sinks + sources; ++pad) {
        StreamState& source = state[{pad}];
        // A fixed canvas looks the same to the sources whatever is placed on it.
        const bool keeps_crop = compose_bounds && source_crop;
        source.crop = keeps_crop ? source.crop.clamped_to(whole, input.position_step()) : whole;
        source.format = input.with_size(source.crop.size);
    }
}

std::optional<Rect> SelectionChain::get(const State& state, u32 pad, u32 target) const {
    const StreamState& stream = state[{pad}];
    const bool is_sink = pad < sinks;
    if (is_sink ? sink_crop : source_crop) {
        if (target == V4L2_SEL_TGT_CROP) return stream.crop;
        if (target == V4L2_SEL_TGT_CROP_BOUNDS)
            return Rect::of(is_sink ? stream.format.size : canvas(state));
    }
    if (is_sink && (scale || compose_bounds)) {
        if (target == V4L2_SEL_TGT_COMPOSE) return stream.compose;
        if (target == V4L2_SEL_TGT_COMPOSE_BOUNDS) return compose_area();
    }
    return std::nullopt;
}

SizeRange SelectionChain::sizes_that_keep_sources(const State& state, SizeRange range) const {
    if (compose_bounds) return range;
    if (!source_crop) return SizeRange::only(canvas(state));
    for (u32 pad = sinks; pad < sinks + sources; ++pad) {
        const Rect& crop = state[{pad}].crop;
        const Size reach{static_cast<u32>(crop.right()), static_cast<u32>(crop.bottom())};
        range.min = range.fit(reach, Rounding::up);
    }
    return range;
}

void SelectionChain::set(State& state, u32 pad, const SelectionRequest& request) const {
    StreamState& stream = state[{pad}];
    const bool keep = request.keep_config;

    if (pad >= sinks) {
        const SizeRange range =
            keep ? SizeRange::only(stream.crop.size) : sizes.within(canvas(state));
        stream.crop = nearest_rect(request, range, Rect::of(canvas(state)), stream.format);
        stream.format.size = stream.crop.size;
    } else if (request.target == V4L2_SEL_TGT_CROP) {
        SizeRange range = sizes.within(stream.format.size);
        if (keep && !scale)
            range = compose_bounds ? SizeRange::only(stream.crop.size)
                                   : sizes_that_keep_sources(state, range);
        stream.crop = nearest_rect(request, range, Rect::of(stream.format.size), stream.format);
        if (!keep)
            restart_from_crop(state, pad);
        else if (!scale)
            stream.compose.size = stream.crop.size;
    } else {
        SizeRange range = sizes.within(compose_area().size);
        if (!scale)
            range = SizeRange::only(stream.compose.size);
        else if (keep)
            range = sizes_that_keep_sources(state, range);
        stream.compose = nearest_rect(request, range, compose_area(), stream.format);
        if (!compose_bounds) stream.compose = Rect::of(stream.compose.size);
        if (!keep) restart_from_compose(state);
    }
}

PictureRef SelectionChain::render(const State& state, u32 source,
                                  const Entity::Inputs& inputs) const {
    // Only the part of the canvas that this source shows is drawn.
    const Rect& window = state[{source}].crop;
    PictureRef picture = conformed(nullptr, state.format({source}));
    for (u32 pad = 0; pad < sinks; ++pad) {
        const StreamState& sink = state[{pad}];
        const Rect place{sink.compose.left - window.left, sink.compose.top - window.top,
                         sink.compose.size};
        if (const PictureRef input = inputs({pad}))
            picture = composed(picture, cropped(conformed(input, sink.format), sink.crop), place);
    }
    return picture;
}

}  // namespace subdevsim
