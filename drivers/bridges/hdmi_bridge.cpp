#include "drivers/bridges/hdmi_bridge.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "drivers/base/clock.hpp"
#include "drivers/base/refusal.hpp"
#include "drivers/bridges/bridges.hpp"
#include "drivers/bridges/dv_ioctls.hpp"
#include "drivers/bridges/dv_text.hpp"
#include "drivers/bridges/dv_timings.hpp"
#include "drivers/bridges/edid.hpp"
#include "drivers/bridges/status_controls.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/streamer.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {
namespace {

constexpr u32 edid_memory_blocks = 8;

// A socket has one pad, and no node of its own.
bool is_connector(const Entity& entity) {
    return !entity.node() && entity.pads().size() == 1;
}

std::vector<VideoNode*> forwarding_nodes_after(Entity& bridge) {
    std::vector<VideoNode*> nodes;
    std::vector<Entity*> reached = {&bridge};
    for (size_t i = 0; i < reached.size(); ++i) {
        auto* node = dynamic_cast<VideoNode*>(reached[i]);
        if (node && !node->features().io_mc && !node->is_metadata()) nodes.push_back(node);
        for (const Link* link : reached[i]->outgoing_links())
            if (!std::ranges::count(reached, link->sink->entity))
                reached.push_back(link->sink->entity);
    }
    return nodes;
}

void add_source_change_events(Entity& entity) {
    const u32 frame_sync =
        entity.sends_event(V4L2_EVENT_FRAME_SYNC) ? 1U << V4L2_EVENT_FRAME_SYNC : 0;
    entity.set_event_types(frame_sync | 1U << V4L2_EVENT_SOURCE_CHANGE);
}

bool is_rgb_bus_code(u32 code) {
    return code >> 12 == MEDIA_BUS_FMT_RGB888_1X24 >> 12;
}

}  // namespace

HdmiBridge::HdmiBridge(Setting& entity)
    : Generic(entity),
      settings_(BridgeSettings::read(entity)),
      most_edid_blocks_(
          std::max(edid_memory_blocks, static_cast<u32>(settings_.edid.size() / edid_block_size))) {
    set_function(MEDIA_ENT_F_VID_IF_BRIDGE);
    add_ioctls(bridge_ioctls());
}

void HdmiBridge::on_registered() {
    Generic::on_registered();
    if (!settings_.signal) return;
    add_status_controls(controls());
    report_status();
    add_source_change_events(*this);
    if (makes_frames()) nodes_ = forwarding_nodes_after(*this);
    for (VideoNode* node : nodes_) {
        node->add_ioctls(forwarded_bridge_ioctls());
        node->controls().merge(controls());
        add_source_change_events(*node);
    }
}

// The sinks of a receiver are its sockets, which nothing in the graph feeds.
bool HdmiBridge::makes_frames() const {
    if (function() == MEDIA_ENT_F_DV_ENCODER || sources_.empty()) return false;
    return std::ranges::all_of(sinks_, [&](u32 sink) {
        return std::ranges::all_of(pads()[sink].links, [](const Link* link) {
            return is_connector(*link->source->entity);
        });
    });
}

bool HdmiBridge::size_follows_timings(Stream at) const {
    const auto stream = active().streams.find(at);
    return settings_.signal && makes_frames() && stream != active().streams.end() &&
           stream->second.has_format && !carries_data(stream->second.format);
}

// There are no timings to try, so each TRY state has the ACTIVE size.
Format HdmiBridge::format(const State& state, Stream at) const {
    Format format = state.format(at);
    if (!size_follows_timings(at)) return format;
    format.size = active().format(at).size;
    format.field = active().format(at).field;
    return format;
}

std::vector<SizeRange> HdmiBridge::sizes(const State& state, Stream at, u32 code) const {
    if (!size_follows_timings(at) || limits(at.pad).sizes) return Generic::sizes(state, at, code);
    return {SizeRange::only(format(state, at).size)};
}

void HdmiBridge::set_format(State& state, Stream at, const Format& wanted) const {
    if (!size_follows_timings(at)) return Generic::set_format(state, at, wanted);
    Format next = format(state, at);
    Generic::set_format(state, at, next.with_code(wanted.code));
    if (state.format(at).code == wanted.code && wanted.code != next.code) {
        const GenericStream* model = description(at);
        next.code = wanted.code;
        next.color = {is_rgb_bus_code(next.code) ? V4L2_COLORSPACE_SRGB
                                                 : V4L2_COLORSPACE_SMPTE170M};
        if (model && model->initial.format.code == next.code)
            next.color = model->initial.format.color;
    }
    state.format(at) = next;
}

const InputSignal* HdmiBridge::input_signal() const {
    return settings_.signal ? &*settings_.signal : nullptr;
}

void HdmiBridge::set_input_signal(const InputSignal& signal) {
    const bool was_linked = why_no_link().empty();
    const InputSignal before = std::exchange(settings_.signal, signal).value_or(InputSignal{});
    if (std::exchange(settings_.cause_of_no_link_unknown, false))
        settings_.edid = edid_for(settings_.limits());
    const bool is_same = before.kind == signal.kind &&
                         timings_match(as_counted(before.timings), as_counted(signal.timings)) &&
                         frame_rate(before.timings) == frame_rate(signal.timings);
    if (!is_same || !was_linked) announce_change(was_linked);
}

// Hot-plug drops while the EDID is written, so even the same one makes the source start afresh.
void HdmiBridge::set_edid(std::vector<u8> edid) {
    const bool was_linked = why_no_link().empty();
    settings_.edid = std::move(edid);
    settings_.cause_of_no_link_unknown = false;
    announce_change(was_linked);
}

void HdmiBridge::announce_change(bool was_linked) {
    report_status();
    if (!was_linked && !why_no_link().empty()) return;
    v4l2_event event{};
    event.type = V4L2_EVENT_SOURCE_CHANGE;
    event.u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION;
    source_changes.emit(event);
    device().streamer().poke();
}

void HdmiBridge::report_status() {
    if (const InputSignal* signal = input_signal())
        update_status_controls(controls(), signal->kind != InputSignal::Kind::none,
                               input_status() == 0);
}

std::string HdmiBridge::why_no_link() const {
    if (!settings_.signal || settings_.signal->kind == InputSignal::Kind::none)
        return fmt::format("{} has no signal; `subdevsim scene signal=1280x720p60` gives it one",
                           quote(name()));
    if (settings_.edid.empty())
        return fmt::format(
            "{} has no EDID, so its source sends nothing; `v4l2-ctl --set-edid type=hdmi` gives it "
            "one",
            quote(name()));
    return {};
}

std::string HdmiBridge::why_no_frames() const {
    if (!settings_.signal) return {};
    v4l2_dv_timings arriving{};
    try {
        arriving = detected_timings();
        check_range(arriving);
    } catch (const Refusal& refusal) {
        return refusal.what();
    }
    if (stopped_by_new_timings_ && is_streaming())
        return fmt::format("{} got new timings while it streamed, and waits for the next STREAMON",
                           quote(name()));
    const Size size = active_size(arriving);
    const auto has_size = [&](const auto& stream) { return stream.second.format.size == size; };
    if ((timings() && active_size(*timings()) == size) ||
        std::ranges::any_of(active().streams, has_size))
        return {};
    return fmt::format(
        "{} receives {}, but is set to other timings; `v4l2-ctl --set-dv-bt-timings query` takes "
        "the signal's",
        quote(name()), timings_name(arriving));
}

void HdmiBridge::on_stream_start() {
    stopped_by_new_timings_ = false;
    if (const std::string reason = makes_frames() ? why_no_frames() : ""; !reason.empty())
        device().host().log("a stream starts, but gets no frames: " + reason);
}

u64 HdmiBridge::frame_period_ns() const {
    const double rate = settings_.signal ? frame_rate(settings_.signal->timings) : 0;
    if (rate < 1) return Generic::frame_period_ns();
    const bool sends_fields = std::ranges::any_of(active().streams, [](const auto& stream) {
        return stream.second.format.field == V4L2_FIELD_ALTERNATE;
    });
    return std::max<u64>(
        1000, static_cast<u64>(std::llround(ns_per_second / rate)) / (sends_fields ? 2 : 1));
}

bool HdmiBridge::was_detected(const v4l2_dv_timings& timings) const {
    return settings_.detected && timings_match(timings, *settings_.detected);
}

// A chip that named a standard once looks its measurements up; the tc358743 only counts.
v4l2_dv_timings HdmiBridge::detected_timings() const {
    if (const std::string reason = why_no_link(); !reason.empty()) throw Refusal(ENOLINK, reason);
    const InputSignal& signal = *input_signal();
    if (signal.kind == InputSignal::Kind::unstable)
        refuse(ENOLCK, "{} cannot lock onto its signal, which is unstable", quote(name()));
    const bool names_standards = settings_.detected && settings_.detected->bt.standards != 0;
    return names_standards || was_detected(signal.timings) ? signal.timings
                                                           : as_counted(signal.timings);
}

bool HdmiBridge::can_receive(const v4l2_dv_timings& timings) const {
    const Size size = active_size(timings);
    if (was_detected(timings)) return std::max(size.width, size.height) <= longest_dv_side;
    if (caps().empty()) return is_within(timings, widest_cap());
    return std::ranges::any_of(caps(),
                               [&](const auto& cap) { return is_within(timings, cap.second); });
}

void HdmiBridge::check_range(const v4l2_dv_timings& wanted) const {
    if (!can_receive(wanted))
        refuse(ERANGE, "{} at {} Hz is beyond {}, which takes {}", timings_name(wanted),
               u64{wanted.bt.pixelclock}, quote(name()), to_text(settings_.limits()));
}

u32 HdmiBridge::input_status() const {
    if (!why_no_link().empty()) return V4L2_IN_ST_NO_SIGNAL | V4L2_IN_ST_NO_SYNC;
    return input_signal()->kind == InputSignal::Kind::unstable ? V4L2_IN_ST_NO_SYNC : 0;
}

bool HdmiBridge::has_timings(const v4l2_dv_timings& wanted) const {
    return timings() && timings_match(*timings(), wanted);
}

void HdmiBridge::set_timings(const v4l2_dv_timings& wanted) {
    if (!has_timings(wanted)) {
        check_range(wanted);
        settings_.current = wanted;
        stopped_by_new_timings_ = is_streaming();
        resize_pads();
        device().streamer().poke();
    }
    resize_nodes();
}

void HdmiBridge::resize_pads() {
    const v4l2_dv_timings now = timings().value_or(v4l2_dv_timings{});
    State state = active();
    for (auto& [at, stream] : state.streams) {
        if (!size_follows_timings(at)) continue;
        const GenericStream* model = description(at);
        const bool alternates = model && model->initial.format.field == V4L2_FIELD_ALTERNATE;
        Format& format = stream.format;
        format.size = active_size(now);
        format.field = !now.bt.interlaced ? V4L2_FIELD_NONE
                       : alternates       ? V4L2_FIELD_ALTERNATE
                                          : V4L2_FIELD_INTERLACED;
        if (format.field == V4L2_FIELD_ALTERNATE) format.size.height /= 2;
        stream.crop = stream.compose = Rect::of(format.size);
    }
    set_active(std::move(state));
}

// A node that has buffers keeps its format, until S_FMT or S_DV_TIMINGS comes without them.
void HdmiBridge::resize_nodes() {
    if (!settings_.signal || !makes_frames()) return;
    const auto source = std::ranges::find_if(active().streams, [&](const auto& stream) {
        return !is_sink(stream.first.pad) && size_follows_timings(stream.first);
    });
    if (source == active().streams.end()) return;
    const Format sent = source->second.format;
    for (VideoNode* node : nodes_) {
        const VideoFormat& old = node->format();
        if (node->owner || signal_receiver_of(*node) != this ||
            (old.size == sent.size && old.field == sent.field))
            continue;
        node->set_format(node->try_format({old.pixel->fourcc, sent.size, sent.field, old.color}));
    }
}

std::unique_ptr<Entity> make_hdmi_bridge(Setting& entity) {
    return std::make_unique<HdmiBridge>(entity);
}

}  // namespace subdevsim
