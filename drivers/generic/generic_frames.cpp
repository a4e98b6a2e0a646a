// How frames pass through a generic sub-device, or begin in it.
#include "drivers/base/clock.hpp"
#include "drivers/core/video/pipeline.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/generic/generic.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim {
namespace {

// A control's value as a multiple of its default.
double factor_of(const ControlSet& controls, u32 id) {
    const Control* control = controls.find(id);
    if (!control || !control->is_int() || control->spec().range.initial <= 0) return 1;
    return static_cast<double>(std::max<s64>(control->value(), 0)) /
           static_cast<double>(control->spec().range.initial);
}

}  // namespace

// Sensors and video decoders have sinks too, for what comes from outside the graph.
bool Generic::makes_frames() const {
    const bool outside_input =
        function() == MEDIA_ENT_F_CAM_SENSOR || function() == MEDIA_ENT_F_ATV_DECODER;
    return std::ranges::all_of(sinks_, [&](u32 sink) {
        return pads()[sink].is_internal() ||
               ((outside_input || (permissive_ && function() == MEDIA_ENT_F_DV_DECODER)) &&
                pads()[sink].links.empty());
    });
}

// A dump does not say which sink feeds which source, so the likeliest connected one does.
u32 Generic::likeliest_sink(Stream source) const {
    return std::ranges::max(sinks_, {}, [&](u32 sink) {
        const Link* link = active_input(pads()[sink]);
        const auto* memory = link ? dynamic_cast<const VideoNode*>(link->source->entity) : nullptr;
        const auto size_at = [&](Stream at) {
            const auto found = active().streams.find(at);
            return found == active().streams.end() ? Size{} : found->second.format.size;
        };
        // The memory inputs of an ISP that shows no formats are all alike, so the first wins.
        const bool is_blind = permissive_ && memory && !is_printed({sink});
        return std::tuple{link && !(memory && memory->is_metadata()),
                          !is_blind && feeds(active(), {sink}, source), permissive_ && !memory,
                          permissive_ && !is_blind && size_at({sink}) == size_at(source)};
    });
}

void Generic::check_new_input(const Link& link) const {
    if (!selects_input_) return;
    for (const u32 sink : sinks_)
        if (sink != link.sink->index && active_input(pads()[sink]))
            refuse(EBUSY, "{} is already the selected input", to_string(pads()[sink]));
}

void Generic::on_new_input(const Link& link) {
    const Stream sink{link.sink->index};
    if (!selects_input_ || !active().streams.contains(sink) || !active()[sink].has_format) return;
    State next = active();
    for (auto& [at, stream] : next.streams)
        if (!is_sink(at.pad) && stream.has_format) stream.format = next.format(sink);
    set_active(std::move(next));
}

std::vector<Stream> Generic::inputs(Stream source) const {
    if (features_.routing) return Subdev::inputs(source);
    if (makes_frames() || sinks_.empty()) return {};
    return {{likeliest_sink(source)}};
}

// An entity with several image inputs may have routes that its dump does not show. So a stream
// involves only the input that it comes from, and none of the other outputs.
bool Generic::streams_with(u32 pad, u32 opposite) const {
    const auto takes_images = [&](u32 sink) {
        const Link* link = active_input(pads()[sink]);
        const auto* memory = link ? dynamic_cast<const VideoNode*>(link->source->entity) : nullptr;
        return !carries_data(initial_.format({sink})) && !(memory && memory->is_metadata());
    };
    if (!permissive_ || std::ranges::count_if(sinks_, takes_images) < 2) return true;
    if (is_sink(pad)) return !takes_images(pad);
    return !takes_images(opposite) || opposite == likeliest_sink({pad});
}

bool Generic::accepts(Stream sink, const Format& given) const {
    if (!features_.routing && !is_printed(sink)) return true;
    const Format& own = active().format(sink);
    return formats_match({link_rules_.compares(LinkRules::code) ? given.code : own.code,
                          link_rules_.compares(LinkRules::size) ? given.size : own.size,
                          link_rules_.compares(LinkRules::field) ? given.field : own.field},
                         own);
}

bool Generic::ignores_memory_format(Stream at) const {
    const Format& format = active().format(at);
    return format.code == 0 || format.size.area() == 0 || (!features_.routing && !is_printed(at));
}

// The usual controls of a sensor act as they would on any.
PictureRef Generic::sensed(const Format& format) const {
    const Framing framing = Framing::of(format.size);
    const auto lit = [&](double gain) {
        return amplified(scene_.view(framing, *this), scene_.illumination() * gain);
    };
    if (!permissive_) return lit(1);
    if (const Pattern* pattern = selected_test_pattern(controls()))
        return pattern->draw(framing, *this);
    const double gain = factor_of(controls(), V4L2_CID_EXPOSURE) *
                        std::max(factor_of(controls(), V4L2_CID_ANALOGUE_GAIN), 1.0) *
                        std::max(factor_of(controls(), V4L2_CID_DIGITAL_GAIN), 1.0);
    return flipped(lit(gain), controls().value_or(V4L2_CID_HFLIP, 0) != 0,
                   controls().value_or(V4L2_CID_VFLIP, 0) != 0);
}

PictureRef Generic::render(Stream source, const Inputs& arriving) const {
    const StreamState& out = active()[source];
    const bool has_size = out.format.size.area() != 0;
    const auto sinks = inputs(source);
    const Format format =
        out.format.with_size(out.format.size.bounded_to(PadLimits::image_sizes.max));
    if (carries_data(format)) return nullptr;
    if (sinks.empty()) {
        if (!makes_frames()) return nullptr;
        const Format made = has_size ? format : fallback_format;
        return scene_.stamped(conformed(sensed(made), made), *this);
    }

    PictureRef picture = arriving(sinks.front());
    const StreamState& in = active()[sinks.front()];
    if (picture && in.format.size == picture->size()) {
        picture = cropped(scaled(picture, received(sinks.front().pad, in.format).size), in.crop);
        if (PadLimits::image_sizes.contains(in.compose.size))
            picture = scaled(picture, in.compose.size);
    }
    const GenericStream* model = description(source);
    if (picture && model && model->has_crop) picture = cropped(picture, out.crop);
    return has_size ? conformed(picture, format) : picture;
}

u64 Generic::frame_period_ns() const {
    for (const auto& [at, stream] : active().streams)
        if (stream.interval.valid()) return period_ns(stream.interval);
    return period_ns({1, 30});
}

}  // namespace subdevsim
