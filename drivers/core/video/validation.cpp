#include "drivers/core/video/validation.hpp"

#include <set>

#include "drivers/base/text.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/video/mends.hpp"

namespace subdevsim {
namespace {

bool formats_match(const Format& source, const Format& sink) {
    return source.code == sink.code && source.size == sink.size &&
           (source.field == sink.field || sink.field == V4L2_FIELD_NONE);
}

std::string stream_name(const Subdev& subdev, Stream at) {
    const std::string pad = to_string(subdev.pads()[at.pad]);
    return subdev.features().routing ? fmt::format("{}/{}", pad, at.id) : pad;
}

std::string mismatch(const std::string& source, const std::string& given, const std::string& sink,
                     const std::string& expected) {
    return fmt::format("{} gives {}, {} expects {}", source, given, sink, expected);
}

// Whether links that are enabled, or could be, lead here from a sensor.
bool can_have_sensor(Entity& entity, std::set<const Entity*>& seen) {
    if (!seen.insert(&entity).second) return false;
    if (entity.kind() == NodeKind::subdev && entity.origin()) return true;
    for (const Pad& pad : entity.pads())
        for (const Link* link : pad.links)
            if (link->sink == &pad &&
                (link->enabled() || !(link->flags & MEDIA_LNK_FL_IMMUTABLE)) &&
                can_have_sensor(*link->source->entity, seen))
                return true;
    return false;
}

// Tries mends of the graph on the real thing, and takes them back at the end.
class Rehearsal {
public:
    Rehearsal() = default;
    Rehearsal(const Rehearsal&) = delete;
    Rehearsal& operator=(const Rehearsal&) = delete;
    ~Rehearsal() {
        for (Link* link : enabled_) link->flags &= ~u32{MEDIA_LNK_FL_ENABLED};
        for (auto& [subdev, state] : originals_) subdev->exchange_active(std::move(state));
    }

    // Both return the command that does the same for good.
    std::string enable_link(Link& link) {
        enabled_.emplace_back(&link)->flags |= MEDIA_LNK_FL_ENABLED;
        return mend::enable_link(link);
    }

    std::string set_routes(Subdev& subdev, const std::vector<Route>& routes) {
        State next = subdev.active();
        next.routes = routes;
        subdev.apply_routes(next);
        originals_.emplace(&subdev, subdev.exchange_active(std::move(next)));
        return mend::set_routes(subdev, routes);
    }

private:
    std::vector<Link*> enabled_;
    std::map<Subdev*, State> originals_;
};

class Validator {
public:
    explicit Validator(VideoNode& capture) : capture_(capture) {}

    std::vector<Problem> run(Pipeline pipeline) {
        // Formats mean little until the graph is right, and each mend can bring more of it in.
        for (; !check_graph(pipeline); pipeline = Pipeline::trace(capture_))
            if (std::ranges::count(problems_, "", &Problem::mend)) return std::move(problems_);
        for (const Pad* pad : pipeline.pads) for_each_input(*pad, &Validator::check_bus_formats);
        for (const Pad* pad : pipeline.pads) for_each_input(*pad, &Validator::check_memory_format);
        for (const Pad* pad : pipeline.pads) for_each_input(*pad, &Validator::check_descriptors);
        for (const Pipeline::End& end : pipeline.streams) check_sending(end);
        return std::move(problems_);
    }

private:
    bool check_graph(const Pipeline& pipeline) {
        const size_t known = problems_.size();
        for (const Pad* pad : pipeline.pads) check_connected(*pad);
        for (const Pad* pad : pipeline.pads) for_each_input(*pad, &Validator::check_streams_exist);
        if (problems_.size() == known && pipeline.origins.empty())
            problems_.push_back({EPIPE, pipeline.dead_end, reconnect(pipeline)});
        return problems_.size() == known;
    }

    void for_each_input(const Pad& pad, void (Validator::*check)(const Link&)) {
        for (const Link* link : pad.links)
            if (link->enabled() && link->sink == &pad) (this->*check)(*link);
    }

    std::string connect(const Pad& pad) {
        std::set<const Entity*> seen;
        Link* first = nullptr;
        for (Link* link : pad.links) {
            if (link->flags & MEDIA_LNK_FL_IMMUTABLE) continue;
            if (can_have_sensor(*link->source->entity, seen)) return rehearsal_.enable_link(*link);
            if (!first) first = link;
        }
        return first ? rehearsal_.enable_link(*first) : "";
    }

    std::string reconnect(const Pipeline& pipeline) {
        for (const Pad* pad : pipeline.pads)
            if (pad->is_sink() && !active_input(*pad)) return connect(*pad);
        return {};
    }

    void check_connected(const Pad& pad) {
        if (pad.flags & MEDIA_PAD_FL_MUST_CONNECT && !active_input(pad))
            problems_.push_back({ENOLINK,
                                 to_string(pad) + " must be connected, but has no enabled link",
                                 connect(pad)});
    }

    void check_streams_exist(const Link& link) {
        const auto* source = dynamic_cast<const Subdev*>(link.source->entity);
        auto* sink = dynamic_cast<Subdev*>(link.sink->entity);
        if (!source || !sink) return;
        for (const Stream at : streams_on(*sink, link.sink->index)) {
            const bool implicit = !source->features().routing && at.id == 0;
            if (implicit || source->active().streams.contains({link.source->index, at.id}))
                continue;
            std::vector<Route> routes = sink->active().routes;
            std::erase_if(routes, [&](const Route& route) { return route.sink == at; });
            problems_.push_back({EINVAL,
                                 fmt::format("{} expects stream {}, which {} does not send",
                                             to_string(*link.sink), at.id, to_string(*link.source)),
                                 routes.empty() ? "" : rehearsal_.set_routes(*sink, routes)});
        }
    }

    void check_bus_formats(const Link& link) {
        const auto* source = dynamic_cast<const Subdev*>(link.source->entity);
        const auto* sink = dynamic_cast<const Subdev*>(link.sink->entity);
        if (!source || !sink) return;
        for (const Stream at : streams_on(*sink, link.sink->index))
            if (state(*source).streams.contains({link.source->index, at.id}))
                check_stream(*source, {link.source->index, at.id}, *sink, at);
    }

    void check_descriptors(const Link& link) {
        const auto* source = dynamic_cast<const Subdev*>(link.source->entity);
        if (!source) return;
        std::map<FrameDescriptor, u32> taken;
        for (const Stream at : streams_on(*source, link.source->index)) {
            const auto descriptor = frame_descriptor(*source, at);
            if (!descriptor || taken.emplace(*descriptor, at.id).second) continue;
            problems_.push_back(
                {EPIPE,
                 fmt::format("streams {} and {} of {} collide: both have {}", taken[*descriptor],
                             at.id, to_string(*link.source), to_string(*descriptor))});
        }
    }

    void check_sending(const Pipeline::End& end) {
        const auto* subdev = dynamic_cast<const Subdev*>(end.entity);
        if (!subdev || subdev->is_sink(end.stream.pad)) return;
        if (const std::string reason = subdev->why_silent(end.stream); !reason.empty())
            problems_.push_back({EPIPE, fmt::format("{} sends nothing: {}",
                                                    stream_name(*subdev, end.stream), reason)});
    }

    void check_memory_format(const Link& link) {
        const bool from_memory = link.source->entity->kind() == NodeKind::video;
        const Pad& pad = from_memory ? *link.sink : *link.source;
        const auto* subdev = dynamic_cast<const Subdev*>(pad.entity);
        const auto* node =
            dynamic_cast<const VideoNode*>((from_memory ? link.source : link.sink)->entity);
        if (!subdev || !node) return;
        // Other capture nodes are checked when they start themselves.
        if (node != &capture_ && !from_memory && !capture_.config().vimc_rules) return;
        const auto streams = streams_on(*subdev, pad.index);
        if (!streams.empty()) check_node(*node, *subdev, streams.front());
    }

    void check_stream(const Subdev& source, Stream from, const Subdev& sink, Stream to) {
        const Format given = source.format(state(source), from);
        const Format expected = sink.format(state(sink), to);
        if (formats_match(given, expected) || !state(source)[from].has_format ||
            !state(sink)[to].has_format)
            return;
        const auto text = [&](const Format& format) {
            return given.field == expected.field ? to_string(format) : to_full_string(format);
        };
        Problem problem{EPIPE, mismatch(stream_name(source, from), text(given),
                                        stream_name(sink, to), text(expected))};
        if (try_format(sink, to, given))
            problem.mend = mend::set_format(sink, to, given);
        else if (try_format(source, from, expected))
            problem.mend = mend::set_format(source, from, expected);
        problems_.push_back(problem);
    }

    void check_node(const VideoNode& node, const Subdev& subdev, Stream at) {
        const Format bus = subdev.format(state(subdev), at);
        if (node.matches(bus) || subdev.ignores_memory_format(at)) return;
        const auto better = node.format_for(bus);
        const bool only_details_differ = better && to_string(*better) == to_string(node.format());
        const std::string bus_text = only_details_differ ? to_full_string(bus) : to_string(bus);
        std::string node_text = to_string(node.format());
        if (only_details_differ)
            node_text +=
                fmt::format(" field:{} colorspace:{}", field_words.name(node.format().field),
                            colorspace_words.name(node.format().color.colorspace));
        const std::string node_pad = to_string(node.pads()[0]);
        problems_.push_back({EPIPE,
                             node.is_output()
                                 ? mismatch(node_pad, node_text, stream_name(subdev, at), bus_text)
                                 : mismatch(stream_name(subdev, at), bus_text, node_pad, node_text),
                             better ? mend::set_format(node, *better) : ""});
    }

    // Keeps the change, in our own copy of the state, if the driver takes the format.
    bool try_format(const Subdev& subdev, Stream at, const Format& format) {
        State next = state(subdev);
        subdev.set_format(next, at, format);
        if (!formats_match(format, subdev.format(next, at))) return false;
        mended_[&subdev] = std::move(next);
        return true;
    }

    const State& state(const Subdev& subdev) const {
        const auto found = mended_.find(&subdev);
        return found == mended_.end() ? subdev.active() : found->second;
    }

    std::vector<Stream> streams_on(const Subdev& subdev, u32 pad) const {
        std::vector<Stream> found;
        const auto& streams = state(subdev).streams;
        for (auto entry = streams.lower_bound({pad});
             entry != streams.end() && entry->first.pad == pad; ++entry)
            found.push_back(entry->first);
        return found;
    }

    VideoNode& capture_;
    Rehearsal rehearsal_;
    std::map<const Subdev*, State> mended_;
    std::vector<Problem> problems_;
};

}  // namespace

std::vector<Problem> find_problems(VideoNode& capture, const Pipeline& pipeline) {
    std::vector<Problem> problems = Validator(capture).run(pipeline);
    // A command would act on another device.
    if (!capture.device().extension().has_own_nodes())
        for (Problem& problem : problems) problem.mend.clear();
    return problems;
}

std::string describe(const std::vector<Problem>& problems) {
    std::string text;
    for (const Problem& problem : problems) {
        text += fmt::format("  {}{}\n", text.empty() ? "" : "then ", problem.cause);
        if (!problem.mend.empty()) text += fmt::format("    {}\n", problem.mend);
    }
    return text;
}

}  // namespace subdevsim
