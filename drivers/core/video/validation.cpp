#include "drivers/core/video/validation.hpp"

#include "drivers/base/text.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {
namespace {

std::string stream_name(const Subdev& subdev, Stream at) {
    const std::string pad = to_string(subdev.pads()[at.pad]);
    return subdev.features().routing ? fmt::format("{}/{}", pad, at.id) : pad;
}

std::string mismatch(const std::string& source, const std::string& given, const std::string& sink,
                     const std::string& expected) {
    return fmt::format("{} gives {}, {} expects {}", source, given, sink, expected);
}

const Subdev* subdev_at(const Pad* pad) {
    return dynamic_cast<const Subdev*>(pad->entity);
}

std::vector<Stream> streams_on(const Subdev& subdev, u32 pad) {
    std::vector<Stream> found;
    const auto& streams = subdev.active().streams;
    for (auto entry = streams.lower_bound({pad}); entry != streams.end() && entry->first.pad == pad;
         ++entry)
        found.push_back(entry->first);
    return found;
}

class Validator {
public:
    Validator(const VideoNode& capture, const Pipeline& pipeline)
        : capture_(capture), pipeline_(pipeline) {}

    std::vector<Problem> run() {
        for (const Pad* pad : pipeline_.pads) check_connected(*pad);
        for_each_link(&Validator::check_streams_exist);
        if (problems_.empty() && pipeline_.origins.empty() && capture_.features().needs_origin)
            problems_.push_back({Kind::no_origin, pipeline_.dead_end_error, pipeline_.dead_end});
        if (!problems_.empty()) return std::move(problems_);

        for_each_link(&Validator::check_bus_formats);
        for_each_link(&Validator::check_memory_format);
        for_each_link(&Validator::check_descriptors);
        for (const Pipeline::End& end : pipeline_.streams) check_sending(end);
        return std::move(problems_);
    }

private:
    using Kind = Problem::Kind;

    void for_each_link(void (Validator::*check)(const Link&)) {
        for (const Pad* pad : pipeline_.pads)
            for (const Link* link : pad->links)
                if (link->enabled() && link->sink == pad) (this->*check)(*link);
    }

    void check_connected(const Pad& pad) {
        if (pad.flags & MEDIA_PAD_FL_MUST_CONNECT &&
            std::ranges::none_of(pad.links, &Link::enabled))
            problems_.push_back({Kind::unconnected_pad, ENOLINK,
                                 to_string(pad) + " must be connected, but has no enabled link",
                                 &pad});
    }

    void check_streams_exist(const Link& link) {
        const Subdev* source = subdev_at(link.source);
        const Subdev* sink = subdev_at(link.sink);
        if (!source || !sink) return;
        for (const Stream at : streams_on(*sink, link.sink->index)) {
            const bool implicit = !source->features().routing && at.id == 0;
            if (implicit || source->active().streams.contains({link.source->index, at.id}))
                continue;
            problems_.push_back({Kind::missing_stream, EINVAL,
                                 fmt::format("{} expects stream {}, which {} does not send",
                                             to_string(*link.sink), at.id, to_string(*link.source)),
                                 link.sink, &link, at.id});
        }
    }

    void check_bus_formats(const Link& link) {
        const Subdev* source = subdev_at(link.source);
        const Subdev* sink = subdev_at(link.sink);
        if (!source || !sink) return;
        for (const Stream to : streams_on(*sink, link.sink->index)) {
            const Stream from{link.source->index, to.id};
            if (!source->active().streams.contains(from) || !source->active()[from].has_format ||
                !sink->active()[to].has_format)
                continue;
            const Format given = source->format(source->active(), from);
            const Format expected = sink->format(sink->active(), to);
            if (sink->accepts(to, given)) continue;
            const auto text = [&](const Format& format) {
                return given.field == expected.field ? to_string(format) : to_full_string(format);
            };
            problems_.push_back({Kind::bus_mismatch, sink->features().mismatch_error,
                                 mismatch(stream_name(*source, from), text(given),
                                          stream_name(*sink, to), text(expected)),
                                 link.sink, &link, to.id});
        }
    }

    void check_memory_format(const Link& link) {
        const bool from_memory = link.source->entity->kind() == NodeKind::video;
        const Pad* pad = from_memory ? link.sink : link.source;
        const Subdev* subdev = subdev_at(pad);
        const auto* node =
            dynamic_cast<const VideoNode*>((from_memory ? link.source : link.sink)->entity);
        if (!subdev || !node) return;
        // Other capture nodes are checked when they start themselves.
        if (node != &capture_ && !from_memory && !capture_.features().validates_other_nodes) return;
        const auto streams = streams_on(*subdev, pad->index);
        if (streams.empty() || subdev->ignores_memory_format(streams.front())) return;
        const Format bus = subdev->format(subdev->active(), streams.front());
        if (!node->accepts(bus))
            problems_.push_back({Kind::memory_mismatch, node->features().mismatch_error,
                                 memory_mismatch(*node, stream_name(*subdev, streams.front()), bus),
                                 link.sink, &link, streams.front().id});
    }

    static std::string memory_mismatch(const VideoNode& node, const std::string& pad,
                                       const Format& bus) {
        const VideoFormat& format = node.format();
        const bool only_details_differ =
            format.size == bus.size && std::ranges::count(node.formats(bus.code), format.pixel);
        const std::string bus_text = only_details_differ ? to_full_string(bus) : to_string(bus);
        std::string node_text = to_string(format);
        if (only_details_differ)
            node_text += fmt::format(" field:{} colorspace:{}", field_words.name(format.field),
                                     colorspace_words.name(format.color.colorspace));
        const std::string node_pad = to_string(node.pads()[0]);
        return node.is_output() ? mismatch(node_pad, node_text, pad, bus_text)
                                : mismatch(pad, bus_text, node_pad, node_text);
    }

    void check_descriptors(const Link& link) {
        const Subdev* source = subdev_at(link.source);
        if (!source) return;
        std::map<FrameDescriptor, u32> taken;
        for (const Stream at : streams_on(*source, link.source->index)) {
            const auto descriptor = frame_descriptor(*source, at);
            if (!descriptor || taken.emplace(*descriptor, at.id).second) continue;
            problems_.push_back(
                {Kind::other, EPIPE,
                 fmt::format("streams {} and {} of {} collide: both have {}", taken[*descriptor],
                             at.id, to_string(*link.source), to_string(*descriptor))});
        }
    }

    void check_sending(const Pipeline::End& end) {
        const auto* subdev = dynamic_cast<const Subdev*>(end.entity);
        if (!subdev || subdev->is_sink(end.stream.pad)) return;
        if (const std::string reason = subdev->why_silent(end.stream); !reason.empty())
            problems_.push_back(
                {Kind::other, EPIPE,
                 fmt::format("{} sends nothing: {}", stream_name(*subdev, end.stream), reason)});
    }

    const VideoNode& capture_;
    const Pipeline& pipeline_;
    std::vector<Problem> problems_;
};

}  // namespace

std::vector<Problem> find_problems(const VideoNode& capture, const Pipeline& pipeline) {
    try {
        capture.device().extension().check_pipeline(pipeline);
        capture.check_start(pipeline);
    } catch (const Refusal& refusal) {
        return {{Problem::Kind::refused, refusal.error(), refusal.what()}};
    }
    return Validator(capture, pipeline).run();
}

}  // namespace subdevsim
