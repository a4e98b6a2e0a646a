#include "drivers/core/video/pipeline.hpp"

#include <algorithm>
#include <set>

#include "drivers/base/text.hpp"
#include "drivers/core/video/video_node.hpp"

namespace subdevsim {
namespace {

constexpr size_t longest_chain = 1024;

// The pads of the same entity that stream together with this one.
std::vector<Pad*> sibling_pads(Pad& pad) {
    std::vector<Pad*> siblings;
    auto& pads = pad.entity->pads();
    const auto* subdev = dynamic_cast<const Subdev*>(pad.entity);
    if (!subdev || !subdev->features().routing) {
        for (Pad& other : pads)
            if (other.is_sink() != pad.is_sink() &&
                (!subdev || subdev->streams_with(pad.index, other.index)))
                siblings.push_back(&other);
        return siblings;
    }
    for (const Route& route : subdev->active().routes) {
        if (route.active && route.sink.pad == pad.index)
            siblings.push_back(&pads[route.source.pad]);
        if (route.active && route.source.pad == pad.index)
            siblings.push_back(&pads[route.sink.pad]);
    }
    return siblings;
}

// The pads next to this one, towards the sensors or away from them.
std::vector<Pad*> neighbours(Pad& pad, bool upstream) {
    if (pad.is_sink() != upstream) return sibling_pads(pad);
    std::vector<Pad*> linked;
    for (const Link* link : pad.links)
        if (link->enabled()) linked.push_back(upstream ? link->source : link->sink);
    return linked;
}

std::vector<Pad*> connected_pads(Pad& start) {
    std::vector<Pad*> found{&start};
    std::set<const Pad*> seen{&start};
    for (size_t i = 0; i < found.size(); ++i)
        for (const bool upstream : {true, false})
            for (Pad* next : neighbours(*found[i], upstream))
                if (seen.insert(next).second) found.push_back(next);

    // A pad goes into the list once all that is upstream of it has.
    std::vector<Pad*> ordered;
    seen.clear();
    std::vector<std::pair<Pad*, bool>> stack;
    stack.reserve(found.size());
    const auto push_reversed = [&](const std::vector<Pad*>& pads) {
        for (size_t i = pads.size(); i-- > 0;) stack.emplace_back(pads[i], false);
    };
    push_reversed(found);
    while (!stack.empty()) {
        const auto [pad, expanded] = stack.back();
        stack.pop_back();
        if (expanded) ordered.push_back(pad);
        if (expanded || !seen.insert(pad).second) continue;
        stack.emplace_back(pad, true);
        push_reversed(neighbours(*pad, true));
    }
    return ordered;
}

// The source stream at the other end of a sink stream's link, if it exists.
std::optional<Pipeline::End> far_end(const Entity& entity, Stream sink) {
    const Link* link = active_input(entity.pads()[sink.pad]);
    if (!link) return std::nullopt;
    const Stream stream{link->source->index, sink.id};
    const auto* subdev = dynamic_cast<const Subdev*>(link->source->entity);
    if (!subdev) return Pipeline::End{link->source->entity, stream};
    const auto& streams = subdev->active().streams;
    // A video node knows no stream ids, and takes the pad's first stream.
    const auto found =
        entity.kind() == NodeKind::video ? streams.lower_bound(stream) : streams.find(stream);
    if (found == streams.end() || found->first.pad != stream.pad) return std::nullopt;
    return Pipeline::End{link->source->entity, found->first};
}

class Tracer {
public:
    explicit Tracer(Pipeline& pipeline) : pipeline_(pipeline) {}

    void follow(Entity& entity, Stream sink, size_t depth) {
        const Pad& pad = entity.pads()[sink.pad];
        const auto source = far_end(entity, sink);
        if (!source) {
            const Link* link = active_input(pad);
            if (link) return stop("no active route leads to " + to_string(*link->source));
            return stop(to_string(pad) + " has no enabled link", entity.unlinked_error());
        }
        pipeline_.streams.push_back({&entity, sink});
        if (depth == longest_chain || !seen_.insert(*source).second)
            return stop("the links form a loop");
        pipeline_.streams.push_back(*source);

        Entity& upstream = *source->entity;
        const auto inputs = upstream.inputs(source->stream);
        if (inputs.empty() && !upstream.origin()) stop(quote(upstream.name()) + " has no input");
        if (inputs.empty() && upstream.origin() &&
            !std::ranges::count(pipeline_.origins, &upstream))
            pipeline_.origins.push_back(&upstream);
        for (const Stream input : inputs) follow(upstream, input, depth + 1);
    }

private:
    void stop(const std::string& reason, int error = EPIPE) {
        if (!pipeline_.dead_end.empty()) return;
        pipeline_.dead_end = reason;
        pipeline_.dead_end_error = error;
    }

    Pipeline& pipeline_;
    std::set<Pipeline::End> seen_;
};

class Renderer {
public:
    PictureRef into(const Entity& entity, Stream sink, size_t depth) {
        const auto source = far_end(entity, sink);
        if (!source || depth == longest_chain) return nullptr;
        const auto [slot, is_new] =
            pictures_.try_emplace(*source);  // null meanwhile, which ends a loop
        const Entity& upstream = *source->entity;
        if (is_new)
            slot->second = upstream.render(
                source->stream, [&](Stream input) { return into(upstream, input, depth + 1); });
        return slot->second;
    }

private:
    std::map<Pipeline::End, PictureRef> pictures_;
};

}  // namespace

Link* active_input(const Pad& sink) {
    const auto found = std::ranges::find_if(sink.links, &Link::enabled);
    return found == sink.links.end() ? nullptr : *found;
}

Pipeline Pipeline::trace(VideoNode& capture) {
    // A camera whose node is all that its driver shows makes its own frames.
    if (!capture.is_output() && capture.origin()) return {{}, {&capture}, {}, {&capture}, {}};
    Pipeline pipeline;
    if (capture.pads().empty()) {
        pipeline.dead_end = quote(capture.name()) + " has no pad, so nothing is known to feed it";
        return pipeline;
    }
    pipeline.pads = connected_pads(capture.pads()[0]);
    for (const Pad* pad : pipeline.pads)
        if (auto* node = dynamic_cast<VideoNode*>(pad->entity)) pipeline.nodes.push_back(node);
    Tracer(pipeline).follow(capture, {}, 0);
    return pipeline;
}

PictureRef picture_at(const VideoNode& capture) {
    if (capture.pads().empty()) return nullptr;
    return Renderer().into(capture, {}, 0);
}

}  // namespace subdevsim
