// A sub-device known only by its pads and their state, as in a dump. It starts exactly as its
// board says, and from there takes whatever a real driver plausibly might.
#include "drivers/generic/generic.hpp"

#include "drivers/base/clock.hpp"
#include "drivers/core/media/frame_origin.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/core/video/pipeline.hpp"
#include "drivers/core/video/video_node.hpp"
#include "drivers/generic/generic_pads.hpp"
#include "drivers/pixels/transforms.hpp"
#include "drivers/scene/scene.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim {
namespace {

constexpr SizeRange generic_sizes{{1, 1}, {16384, 16384}};
constexpr SizeRange generic_data_sizes{{1, 1}, {65536, 4096}};
constexpr Format fallback_format{MEDIA_BUS_FMT_UYVY8_1X16, {640, 480}};

class Generic : public Subdev, public SceneViewer, private FrameOrigin {
public:
    explicit Generic(Setting& entity) : Subdev(MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN), scene_(entity) {
        features_ = {.formats = false, .routing = entity.take_optional("routes") != nullptr};
        described_ = read_generic_pads(entity, features_.routing);
        for (u32 index = 0; index < described_.size(); ++index) {
            add_pads(1, described_[index].flags);
            (is_sink(index) ? sinks_ : sources_).push_back(index);
            for (const auto& [id, stream] : described_[index].streams) {
                initial_.streams[{index, id}] = stream.initial;
                features_.formats |= stream.initial.has_format || features_.routing;
                features_.intervals |= stream.has_interval;
                features_.selections |= stream.has_crop || stream.has_compose ||
                                        stream.crop_bounds || stream.compose_bounds;
            }
        }
        if (const Setting* codes = entity.take_optional("codes")) codes_ = read_bus_codes(*codes);
        if (features_.routing) initial_.routes = read_routes(entity.take("routes"), *this, 0);
        for (const Route& route : initial_.routes)
            for (const Stream end : {route.sink, route.source})
                if (route.active)
                    initial_.streams.try_emplace(end,
                                                 StreamState{.format = {}, .has_format = false});
    }

    State default_state() const override { return initial_; }

    void apply_routes(State& state) const override {
        state.create_routed_streams(fallback_format);
        for (auto& [at, stream] : state.streams) {
            const GenericStream* model = description(at);
            stream = model && model->initial.has_format
                         ? model->initial
                         : StreamState{stream.format, Rect::of(stream.format.size),
                                       Rect::of(stream.format.size)};
        }
    }

    // The board's own code comes first.
    std::vector<u32> codes(const State& /*state*/, Stream at) const override {
        std::vector<u32> codes = codes_;
        if (codes.empty())
            for (const auto& format : uapi::all_bus_formats()) codes.push_back(format.code);
        const GenericStream* model = description(at);
        if (const u32 own = model ? model->initial.format.code : 0) {
            std::erase(codes, own);
            codes.insert(codes.begin(), own);
        }
        return codes;
    }

    std::vector<SizeRange> sizes(const State& /*state*/, Stream /*at*/, u32 code) const override {
        if (carries_data({code, generic_sizes.max})) return {generic_data_sizes};
        return {generic_sizes};
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        StreamState& stream = state[at];
        if (wanted != stream.format) {  // what it has stays valid, however odd
            const auto offered = codes(state, at);
            const u32 code =
                std::ranges::count(offered, wanted.code) ? wanted.code : offered.front();
            const SizeRange& range =
                carries_data({code, wanted.size}) ? generic_data_sizes : generic_sizes;
            stream.format = {code, range.fit(wanted.size, Rounding::down),
                             is_definite_field(wanted.field) ? wanted.field : u32{V4L2_FIELD_NONE},
                             wanted.color.sanitized()};
        }
        if (!is_sink(at.pad)) return;
        stream.crop = Rect::of(stream.format.size);
        stream.compose = stream.crop;
        propagate(state, at);
    }

    std::vector<Fraction> intervals(Stream at) const override {
        const GenericStream* model = description(at);
        if (!model || !model->has_interval) return {};
        std::vector<Fraction> choices{{1, 30}, {1, 5},  {1, 10}, {1, 15}, {1, 20},
                                      {1, 25}, {1, 50}, {1, 60}, {1, 90}, {1, 120}};
        if (const Fraction own = model->initial.interval; own.valid()) {
            std::erase(choices, own);
            choices.insert(choices.begin(), own);
        }
        return choices;
    }

    std::optional<Rect> selection(const State& state, Stream at, u32 target) const override {
        const GenericStream* model = description(at);
        if (!model) return std::nullopt;
        if (target == V4L2_SEL_TGT_CROP && model->has_crop) return state[at].crop;
        if (target == V4L2_SEL_TGT_COMPOSE && model->has_compose) return state[at].compose;
        if (target == V4L2_SEL_TGT_CROP_BOUNDS && model->crop_bounds) return crop_bounds(state, at);
        if (target == V4L2_SEL_TGT_COMPOSE_BOUNDS) return model->compose_bounds;
        return std::nullopt;
    }

    void set_selection(State& state, Stream at, const SelectionRequest& request) const override {
        StreamState& stream = state[at];
        const bool crops = request.target == V4L2_SEL_TGT_CROP;
        Rect& rect = crops ? stream.crop : stream.compose;
        const Rect bounds =
            crops ? crop_bounds(state, at)
                  : description(at)->compose_bounds.value_or(Rect::of(generic_sizes.max));
        const Size size = request.keep_config
                              ? rect.size
                              : generic_sizes.fit(request.rect.size, request.rounding);
        if (request.rect != rect)
            rect = request.rect.with_size(size).clamped_to(
                bounds.size.area() ? bounds : Rect::of(generic_sizes.max));
        if (request.keep_config) return;
        if (is_sink(at.pad)) {
            if (crops) stream.compose = Rect::of(rect.size);
            propagate(state, at);
        } else if (!makes_frames()) {
            stream.format.size = rect.size;
        }
    }

    // A dump does not say which sink feeds which source, so the likeliest connected one does.
    std::vector<Stream> inputs(Stream source) const override {
        if (features_.routing) return Subdev::inputs(source);
        if (makes_frames() || sinks_.empty()) return {};
        return {{std::ranges::max(sinks_, {}, [&](u32 sink) {
            const Link* link = active_input(pads()[sink]);
            const auto* memory =
                link ? dynamic_cast<const VideoNode*>(link->source->entity) : nullptr;
            return std::pair{link && !(memory && memory->is_metadata()),
                             feeds(active(), {sink}, source)};
        })}};
    }

    FrameOrigin* origin() override { return makes_frames() ? this : nullptr; }
    Scene* scene() override { return makes_frames() && !sources_.empty() ? &scene_ : nullptr; }

    PictureRef render(Stream source, const Inputs& arriving) const override {
        const StreamState& out = active()[source];
        const bool has_size = out.format.size.area() != 0;
        const auto sinks = inputs(source);
        const Format format = out.format.with_size(out.format.size.bounded_to(generic_sizes.max));
        if (carries_data(format)) return nullptr;
        if (sinks.empty()) {
            if (!makes_frames()) return nullptr;
            const Format made = has_size ? format : fallback_format;
            const PictureRef lit =
                amplified(scene_.view(Framing::of(made.size), *this), scene_.illumination());
            return scene_.stamped(conformed(lit, made), *this);
        }

        PictureRef picture = arriving(sinks.front());
        const StreamState& in = active()[sinks.front()];
        if (picture && in.format.size == picture->size()) {
            picture = cropped(picture, in.crop);
            if (generic_sizes.contains(in.compose.size)) picture = scaled(picture, in.compose.size);
        }
        const GenericStream* model = description(source);
        if (picture && model && model->has_crop) picture = cropped(picture, out.crop);
        return has_size ? conformed(picture, format) : picture;
    }

    bool ignores_memory_format(Stream at) const override {
        const Format& format = active().format(at);
        return format.code == 0 || format.size.area() == 0;
    }

private:
    // A new stream is like the first one on its pad.
    const GenericStream* description(Stream at) const {
        const auto& streams = described_[at.pad].streams;
        const auto found = streams.find(at.id);
        return found != streams.end() ? &found->second
               : streams.empty()      ? nullptr
                                      : &streams.begin()->second;
    }

    // Sensors and video decoders have sinks too, for what comes from outside the graph.
    bool makes_frames() const {
        const bool outside_input =
            function() == MEDIA_ENT_F_CAM_SENSOR || function() == MEDIA_ENT_F_ATV_DECODER;
        return std::ranges::all_of(sinks_, [&](u32 sink) {
            return pads()[sink].is_internal() || (outside_input && pads()[sink].links.empty());
        });
    }

    bool feeds(const State& state, Stream sink, Stream source) const {
        if (features_.routing)
            return std::ranges::any_of(state.routes, [&](const Route& r) {
                return r.active && r.sink == sink && r.source == source;
            });
        if (sinks_.size() == sources_.size() && sinks_.size() > 1)  // parallel channels
            return std::ranges::find(sinks_, sink.pad) - sinks_.begin() ==
                   std::ranges::find(sources_, source.pad) - sources_.begin();
        return carries_data(initial_.format(sink)) == carries_data(initial_.format(source));
    }

    void propagate(State& state, Stream sink) const {
        const StreamState& in = state[sink];
        for (auto& [at, out] : state.streams) {
            if (is_sink(at.pad) || !out.has_format || !feeds(state, sink, at)) continue;
            // Where the board has different codes on the two sides, the entity converts.
            const GenericStream* sink_model = description(sink);
            const GenericStream* source_model = description(at);
            const bool converts =
                !features_.routing && source_model->initial.format.code != 0 &&
                sink_model->initial.format.code != 0 &&
                source_model->initial.format.code != sink_model->initial.format.code;
            out.format = (converts ? out.format : in.format).with_size(in.compose.size);
            out.crop = out.compose = Rect::of(out.format.size);
        }
    }

    // Bounds that were the whole image follow the image; any others are the hardware's.
    Rect crop_bounds(const State& state, Stream at) const {
        const GenericStream& model = *description(at);
        if (is_sink(at.pad) && !pads()[at.pad].is_internal()) {
            const bool follows =
                !model.crop_bounds || model.crop_bounds == Rect::of(model.initial.format.size);
            return follows ? Rect::of(state.format(at).size) : *model.crop_bounds;
        }
        for (const auto& [sink, before] : initial_.streams)
            if (is_sink(sink.pad) && state.streams.contains(sink) && feeds(state, sink, at) &&
                model.crop_bounds == Rect::of(before.compose.size))
                return Rect::of(state[sink].compose.size);
        return model.crop_bounds.value_or(Rect::of(generic_sizes.max));
    }

    u64 frame_period_ns() const override {
        for (const auto& [at, stream] : active().streams)
            if (stream.interval.valid()) return period_ns(stream.interval);
        return period_ns({1, 30});
    }

    Scene scene_;
    std::vector<GenericPad> described_;
    std::vector<u32> sinks_;
    std::vector<u32> sources_;
    std::vector<u32> codes_;  // none: all
    State initial_;
};

}  // namespace

std::unique_ptr<Entity> make_generic(Setting& entity) {
    return std::make_unique<Generic>(entity);
}

}  // namespace subdevsim
