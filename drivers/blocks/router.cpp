// A block that passes streams on unchanged, by a routing table: serializers, deserializers and
// CSI-2 receivers.
#include "drivers/blocks/blocks.hpp"
#include "drivers/blocks/limited_subdev.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "drivers/settings/setting_values.hpp"
#include "drivers/settings/vocabulary.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

constexpr Named<u32> restriction_names[] = {
    {"one-to-one", no_one_to_many | no_many_to_one},
    {"no-one-to-many", no_one_to_many},
    {"no-many-to-one", no_many_to_one},
    {"no-stream-mix", no_sink_stream_mix | no_source_stream_mix},
    {"no-sink-stream-mix", no_sink_stream_mix},
    {"no-source-stream-mix", no_source_stream_mix},
    {"no-multiplexing", no_sink_multiplexing | no_source_multiplexing},
    {"no-sink-multiplexing", no_sink_multiplexing},
    {"no-source-multiplexing", no_source_multiplexing},
};

class Router : public LimitedSubdev {
public:
    Router(Setting& entity, PadRules rules)
        : LimitedSubdev(MEDIA_ENT_F_VID_IF_BRIDGE, FormatLimits::read(entity, rules)) {
        const u32 sinks = entity.take_number("sinks", 1, 1, max_pads - 1);
        add_pads(sinks, limits_.sink_flags());
        add_pads(entity.take_number("sources", 1, 1, max_pads - sinks), MEDIA_PAD_FL_SOURCE);
        features_.routing = true;
        if (const Setting* restrictions = entity.take_optional("restrictions"))
            features_.routing_restrictions = restrictions->flags(restriction_names, "restriction");
        default_routes_ = read_routes(entity.take("routes"), *this, features_.routing_restrictions);
        for (Setting& item : entity.take_items("stream_formats")) read_stream_format(item);
        for (const Setting& channel : entity.take_items("virtual_channels"))
            channel_offsets_.push_back(channel.number(0, max_virtual_channel));
        if (!channel_offsets_.empty() && channel_offsets_.size() != sinks)
            entity.take("virtual_channels")
                .fail("expected a channel for each of the {} sinks", sinks);
    }

    State default_state() const override {
        State state{{}, default_routes_};
        apply_routes(state);
        return state;
    }

    void apply_routes(State& state) const override {
        state.create_routed_streams(limits_.initial);
        for (const Route& route : state.routes)
            if (const auto own = stream_formats_.find(route.sink.id);
                route.active && own != stream_formats_.end())
                set_format(state, route.sink, own->second);
    }

    void set_format(State& state, Stream at, const Format& wanted) const override {
        if (!is_sink(at.pad)) return;  // it follows the stream that is routed to it
        state.format(at) = limits_.nearest(wanted);
        for (const Route& route : state.routes)
            if (route.active && route.sink == at) state.format(route.source) = state.format(at);
    }

    std::optional<FrameDescriptor> describe(Stream source,
                                            std::optional<FrameDescriptor> input) const override {
        if (channel_offsets_.empty()) return input;
        FrameDescriptor sent =
            input.value_or(FrameDescriptor{0, csi2_data_type(active().format(source).code)});
        sent.virtual_channel =
            (sent.virtual_channel + channel_offsets_[inputs(source).front().pad]) %
            (max_virtual_channel + 1);
        return sent;
    }

private:
    void read_stream_format(Setting& item) {
        const Setting& where = item.take("format");
        const Format format = read_format(where);
        if (!limits_.has(format.code))
            where.fail("{} is not among the entity's codes", uapi::bus_code_name(format.code));
        check_size_in_range(where, format.size, limits_.sizes);
        stream_formats_[item.take("stream").number(0, uapi::max_stream_id)] = format;
    }

    std::vector<Route> default_routes_;
    std::map<u32, Format> stream_formats_;  // by the id of a sink stream
    std::vector<u32> channel_offsets_;      // by sink pad
};

}  // namespace

std::unique_ptr<Entity> make_router(Setting& entity, PadRules rules) {
    return std::make_unique<Router>(entity, rules);
}

}  // namespace subdevsim
