#include <set>

#include "daemon/explain/mends.hpp"
#include "drivers/base/refusal.hpp"
#include "drivers/core/media/device.hpp"
#include "drivers/core/subdev/routing.hpp"

namespace subdevsim {
namespace {

constexpr size_t most_graph_mends = 24;
// Taking something away may stop what the user meant to capture elsewhere.
constexpr int removal_surcharge = 3 * command_price;

bool is_mutable(const Link& link) {
    return !(link.flags & MEDIA_LNK_FL_IMMUTABLE);
}

bool has_rival_links(const Pad& pad) {
    return pad.is_sink() && std::ranges::count_if(pad.links, &Link::enabled) > 1;
}

const Subdev* router_at(const Pad& pad) {
    const auto* subdev = dynamic_cast<const Subdev*>(pad.entity);
    return subdev && subdev->features().routing ? subdev : nullptr;
}

bool allows_together(const Subdev& router, const Route& route, const Route& other) {
    try {
        validate_route(router, route, {&other, 1}, router.features().routing_restrictions);
    } catch (const Refusal&) {
        return false;
    }
    return route.source != other.source;
}

class GraphMender {
public:
    explicit GraphMender(const Pipeline& pipeline) : pipeline_(pipeline) {}

    Mends take() {
        std::ranges::stable_sort(mends_, {}, &Mend::surcharge);
        if (mends_.size() > most_graph_mends) mends_.resize(most_graph_mends);
        return std::move(mends_);
    }

    void connect(const Pad& pad) {
        for (const Link* link : pad.links) enable(*link);
    }

    void enable(const Link& link) {
        if (link.enabled() || !is_mutable(link)) return;
        Mend mend{{}, has_sensor(*link.source->entity) ? 0 : command_price};
        for (const Link* rival : link.sink->links) {
            if (!rival->enabled()) continue;
            mend.commands.emplace_back(SetLink{rival, false});
            mend.surcharge += command_price / 2;
        }
        mend.commands.emplace_back(SetLink{&link, true});
        mends_.push_back(std::move(mend));
    }

    void disable(const Link& link, int surcharge) {
        if (link.enabled() && is_mutable(link))
            mends_.push_back({{SetLink{&link, false}}, surcharge});
    }

    // Takes a pad's branch out of the pipeline.
    void cut_off(const Pad& pad) {
        drop_routes(pad, std::nullopt);
        for (const Pad& other : pad.entity->pads())
            for (const Link* link : other.links) disable(*link, removal_surcharge);
    }

    void drop_routes(const Pad& pad, std::optional<u32> stream) {
        const Subdev* router = router_at(pad);
        if (!router) return;
        std::vector<Route> routes = router->active().routes;
        const auto ends_here = [&](const Route& route) {
            const Stream end = pad.is_sink() ? route.sink : route.source;
            return end.pad == pad.index && end.id == stream.value_or(end.id);
        };
        if (std::erase_if(routes, ends_here))
            mends_.push_back({{SetRoutes{router, routes}}, removal_surcharge});
    }

    void restore_routes(const Pad& pad) {
        const Subdev* router = router_at(pad);
        if (!router || !restored_.insert(router).second) return;
        const std::vector<Route> routes = router->default_state().routes;
        if (routes != router->active().routes) mends_.push_back({{SetRoutes{router, routes}}});
    }

    void route_to(const Pad& source, u32 id) {
        const Subdev* router = router_at(source);
        if (!router) return;
        const Stream end{source.index, id};
        if (std::ranges::count(router->default_state().routes, end, &Route::source))
            restore_routes(source);
        for (const Pad& sink : router->pads())
            if (sink.is_sink())
                for (const u32 stream : streams_for(sink))
                    add_route(*router, {{sink.index, stream}, end});
    }

    // Gives another input to each place on the way up from the node.
    void find_origin(const VideoNode& capture) {
        std::vector<Pipeline::End> ends = pipeline_.streams;
        std::ranges::reverse(ends);
        for (const auto& [entity, at] : ends) {
            if (entity->is_sink(at.pad)) continue;
            for (const Stream input : entity->inputs(at)) feed(entity->pads()[input.pad], input.id);
            if (router_at(entity->pads()[at.pad])) continue;
            for (const Pad& spare : entity->pads())
                if (spare.is_sink()) feed(spare, 0);
        }
        feed(capture.pads()[0], 0);
    }

private:
    void feed(const Pad& sink, u32 stream) {
        if (mends_.size() > most_graph_mends || !fed_.emplace(&sink, stream).second) return;
        connect(sink);
        if (const Link* link = active_input(sink)) route_to(*link->source, stream);
    }

    // The streams that a sink pad gets, or could.
    static std::set<u32> streams_for(const Pad& sink) {
        std::set<u32> ids;
        if (sink.is_internal() || !sink.links.empty()) ids.insert(0);
        for (const Link* link : sink.links)
            if (const Subdev* router = router_at(*link->source))
                for (const auto& [at, state] : router->active().streams)
                    if (at.pad == link->source->index) ids.insert(at.id);
        return ids;
    }

    // The new route displaces those that it cannot stand beside.
    void add_route(const Subdev& router, const Route& route) {
        std::vector<Route> routes = router.active().routes;
        if (std::ranges::count(routes, route)) return;
        int surcharge = 1;
        std::erase_if(routes, [&](const Route& other) {
            const bool stays = allows_together(router, route, other);
            if (other.active && (!stays || other.sink == route.sink))
                surcharge += command_price / 2;
            return !stays;
        });
        routes.push_back(route);
        const Pad& sink = router.pads()[route.sink.pad];
        if (!sink.is_internal() && !has_sensor_before(sink)) surcharge += command_price;
        mends_.push_back({{SetRoutes{&router, routes}}, surcharge});
    }

    // Whether links that are enabled, or could be, lead here from a sensor.
    bool has_sensor(Entity& entity) {
        const auto [known, is_new] = has_sensor_.emplace(&entity, false);  // which ends a loop
        if (is_new)
            known->second = (entity.kind() == NodeKind::subdev && entity.origin()) ||
                            std::ranges::any_of(entity.pads(), [&](const Pad& pad) {
                                return pad.is_sink() && has_sensor_before(pad);
                            });
        return known->second;
    }

    bool has_sensor_before(const Pad& sink) {
        return std::ranges::any_of(sink.links, [&](const Link* link) {
            return (link->enabled() || is_mutable(*link)) && has_sensor(*link->source->entity);
        });
    }

    const Pipeline& pipeline_;
    Mends mends_;
    std::map<const Entity*, bool> has_sensor_;
    std::set<const Subdev*> restored_;
    std::set<std::pair<const Pad*, u32>> fed_;
};

}  // namespace

Mends graph_mends(const Problem& problem, const Pipeline& pipeline, const VideoNode& capture) {
    if (capture.pads().empty()) return {};
    GraphMender mender(pipeline);
    switch (problem.kind) {
    case Problem::Kind::unconnected_pad:
        mender.connect(*problem.pad);
        mender.restore_routes(*problem.pad);
        mender.cut_off(*problem.pad);
        if (pipeline.origins.empty() && problem.pad->links.empty()) mender.find_origin(capture);
        break;
    case Problem::Kind::no_origin:
        mender.find_origin(capture);
        break;
    case Problem::Kind::missing_stream:
        mender.route_to(*problem.link->source, problem.stream);
        mender.restore_routes(*problem.pad);
        mender.drop_routes(*problem.pad, problem.stream);
        mender.disable(*problem.link,
                       has_rival_links(*problem.pad) ? undoing_discount : removal_surcharge);
        break;
    case Problem::Kind::refused:
        // A driver does not say which link it misses, but it is one of a video node.
        mender.connect(capture.pads()[0]);
        if (!active_input(capture.pads()[0])) break;
        for (const Link& link : capture.device().links())
            if (link.source->entity->kind() == NodeKind::video) mender.enable(link);
        break;
    default:
        for (const Pad* pad : pipeline.pads) {
            if (problem.kind == Problem::Kind::other) mender.restore_routes(*pad);
            if (has_rival_links(*pad))
                for (const Link* link : pad->links) mender.disable(*link, undoing_discount);
        }
    }
    return mender.take();
}

}  // namespace subdevsim
