#include "drivers/core/subdev/subdev.hpp"

#include <utility>

#include "drivers/core/subdev/subdev_file.hpp"
#include "drivers/pixels/transforms.hpp"

namespace subdevsim {

std::shared_ptr<OpenFile> Subdev::open(Node& node) {
    return std::make_shared<SubdevFile>(node, *this);
}

void Subdev::on_registered() {
    set_active(default_state());
}

void Subdev::set_active(State state) {
    const State before = std::exchange(active_, std::move(state));
    on_active_set();
    for (const auto& [at, stream] : active_.streams) {
        const auto old = before.streams.find(at);
        if (!is_sink(at.pad) && old != before.streams.end() &&
            old->second.format.size != stream.format.size)
            announce_source_change(pads()[at.pad]);
    }
}

// The entity that makes a signal notices its new size, and so does each one that receives it.
void Subdev::announce_source_change(const Pad& source) {
    const auto announce = [](const Pad& pad) {
        v4l2_event event{};
        event.type = V4L2_EVENT_SOURCE_CHANGE;
        event.id = pad.index;
        event.u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION;
        pad.entity->events.emit(event);
    };
    announce(source);
    for (const Link* link : source.links)
        if (link->enabled()) announce(*link->sink);
}

// By default a stream offers just what it has, which suits a source that follows its sink.
std::vector<u32> Subdev::codes(const State& state, Stream at) const {
    return {format(state, at).code};
}

std::vector<SizeRange> Subdev::sizes(const State& state, Stream at, u32 /*code*/) const {
    return {SizeRange::only(state.format(at).size)};
}

std::optional<Rect> Subdev::selection(const State& /*state*/, Stream /*at*/, u32 /*target*/) const {
    return std::nullopt;
}

void Subdev::set_selection(State& /*state*/, Stream /*at*/,
                           const SelectionRequest& /*request*/) const {}

std::vector<Stream> Subdev::inputs(Stream source) const {
    std::vector<Stream> sinks;
    for (const Route& route : active_.routes)
        if (route.active && route.source == source && !pads()[route.sink.pad].is_internal())
            sinks.push_back(route.sink);
    if (features_.routing) return sinks;
    for (const Pad& pad : pads())
        if (pad.is_sink()) sinks.push_back({pad.index});
    return sinks;
}

PictureRef Subdev::render(Stream source, const Inputs& inputs) const {
    PictureRef picture;
    for (const Stream sink : this->inputs(source))
        if (!picture) picture = inputs(sink);
    return conformed(picture, format(active_, source));
}

bool Subdev::is_streaming(std::optional<Stream> at) const {
    const bool separate = features_.routing && !features_.streams_change_together;
    return at && separate ? stream_users_.contains(*at) : !stream_users_.empty();
}

void Subdev::count_stream_user(Stream at, int change) {
    if (stream_users_.empty()) on_stream_start();
    stream_users_[at] += change;
    if (stream_users_[at] == 0) stream_users_.erase(at);
    if (!is_streaming()) {
        for (Control* control : std::exchange(grabbed_, {}))
            control->set_flag(V4L2_CTRL_FLAG_GRABBED, false);
        return;
    }
    // The layout of the frames cannot change under a running pipeline.
    for (const auto& [id, control] : controls().all())
        if (control->has_flag(V4L2_CTRL_FLAG_MODIFY_LAYOUT) &&
            !control->has_flag(V4L2_CTRL_FLAG_GRABBED))
            grabbed_.emplace_back(control.get())->set_flag(V4L2_CTRL_FLAG_GRABBED, true);
}

}  // namespace subdevsim
