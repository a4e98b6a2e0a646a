// RP1's CSI-2 receiver. It has four channels, each of which can widen raw samples to 16 bits.
#include "drivers/base/refusal.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/rpi/pisp/cfe_formats.hpp"
#include "drivers/rpi/pisp/pisp.hpp"
#include "drivers/rpi/pisp/raw.hpp"

namespace subdevsim::pisp {
namespace {

constexpr u32 csi2_channels = 4;

class Receiver : public Subdev {
public:
    // The driver checks nothing that a sink is given, and changes only the code of a source.
    void set_format(State& state, Stream at, const Format& wanted) const override {
        const Stream other = other_end(state, at);
        if (is_sink(at.pad)) {
            state.format(at) = {wanted.code, wanted.size, V4L2_FIELD_NONE, wanted.color};
            state.format(other) = state.format(at);
            return;
        }
        const CfeFormat* sink = find_cfe_code(state.format(other).code);
        if (sink && sink->wide_code != 0 && wanted.code == sink->wide_code)
            state.format(at).code = wanted.code;
    }

    std::vector<Stream> inputs(Stream source) const override {
        if (!active().streams.contains(source)) return {};
        return {other_end(active(), source)};
    }

    PictureRef render(Stream source, const Inputs& inputs) const override {
        const Stream sink = other_end(active(), source);
        PictureRef picture = inputs(sink);
        const bool widens = active().format(source).code != active().format(sink).code;
        if (!picture || !widens || picture->encoding().kind != Encoding::bayer) return picture;
        return levelled(picture, picture->encoding().order, {});
    }

protected:
    explicit Receiver(u32 sinks) : Subdev(MEDIA_ENT_F_VID_IF_BRIDGE) {
        add_pads(sinks, MEDIA_PAD_FL_SINK);
        add_pads(csi2_channels, MEDIA_PAD_FL_SOURCE);
        features_.bus_codes = features_.frame_sizes = false;
        features_.busy_while_streaming = false;
    }

    // The stream must exist.
    virtual Stream other_end(const State& state, Stream at) const = 0;
};

// One sink, whose streams are routed to the channels.
class MainlineReceiver : public Receiver {
public:
    MainlineReceiver() : Receiver(1) {
        features_.routing = true;
        features_.routing_restrictions = no_one_to_many | no_many_to_one | no_source_multiplexing;
    }

    State default_state() const override {
        State state{{}, {{{0}, {1}}}};
        apply_routes(state);
        return state;
    }

    void apply_routes(State& state) const override {
        for (const Route& route : state.routes)
            if (route.source.id != 0) refuse(EINVAL, "a source pad has only stream 0");
        state.create_routed_streams(cfe_default_format);
    }

private:
    Stream other_end(const State& state, Stream at) const override {
        for (const Route& route : state.routes) {
            if (route.sink == at) return route.source;
            if (route.source == at) return route.sink;
        }
        return at;
    }
};

// A sink for each channel. The second is for embedded data.
class DownstreamReceiver : public Receiver {
public:
    DownstreamReceiver() : Receiver(csi2_channels) {}

    State default_state() const override {
        State state;
        for (u32 pad = 0; pad < 2 * csi2_channels; ++pad)
            state.streams[{pad}] = {pad % csi2_channels == 1 ? downstream_data_format
                                                             : cfe_default_format};
        return state;
    }

private:
    Stream other_end(const State& /*state*/, Stream at) const override {
        return {(at.pad + csi2_channels) % (2 * csi2_channels)};
    }
};

}  // namespace

std::unique_ptr<Entity> make_csi2(Setting& entity) {
    if (is_downstream(entity)) return std::make_unique<DownstreamReceiver>();
    return std::make_unique<MainlineReceiver>();
}

}  // namespace subdevsim::pisp
