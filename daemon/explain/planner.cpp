// Links and routes are settled first, since formats mean little before. Then each mend for the
// first mismatch is priced by what it takes to fit all that follows to it.
#include "daemon/explain/planner.hpp"

#include <limits>
#include <set>

#include "daemon/explain/guesses.hpp"
#include "daemon/explain/mends.hpp"

namespace subdevsim {
namespace {

// Beyond this effort, a plan takes the first mend that works and compares no more.
constexpr size_t comparing_effort = 40'000;
constexpr size_t most_graph_trials = 150;
constexpr size_t most_graphs_compared = 4;
constexpr int unbounded = std::numeric_limits<int>::max() / 2;
constexpr int lost_node_price = 20 * command_price;
// New routes reset an entity's formats, which then say nothing of what the user wants.
constexpr int reset_format_surcharge = 3 * command_price / 2;
// Nor are those of blocks that were not even linked worth a gamble on the sensor.
constexpr int unused_format_surcharge = 8 * command_price;

struct Attempt {
    Commands commands{};
    int price = 0;
    bool is_complete = false;
    // Of an incomplete one: how far down the pipeline is sound, and what is wrong there.
    size_t reach = 0;
    std::string cause{};

    int bound() const { return is_complete ? price : unbounded; }
    bool beats(const Attempt& other) const {
        if (is_complete || other.is_complete) return bound() < other.bound();
        return reach > other.reach;
    }
};

size_t reach_of(const Verdict& verdict) {
    if (verdict.graph_problem()) return 0;
    const Problem& problem = verdict.problems.front();
    const auto& pads = verdict.pipeline.pads;
    const auto place = static_cast<size_t>(std::ranges::find(pads, problem.pad) - pads.begin());
    const size_t rank =
        problem.kind == Problem::Kind::memory_mismatch ? pads.size() + place : place;
    return 1 + rank * (uapi::max_stream_id + 1) + problem.stream;
}

class Planner {
public:
    Planner(Rehearsal& rehearsal, const Goal& goal)
        : rehearsal_(rehearsal),
          goal_(goal),
          start_(length()),
          comparing_ends_(std::min(effort().spent + comparing_effort,
                                   effort().spent / 2 + effort().limit / 2)) {}

    Plan run() {
        neighbours_ = verdict().pipeline.nodes;
        find_graphs(0);
        std::ranges::stable_sort(graphs_, {}, &Attempt::price);
        Attempt best{.commands = graph_start_, .cause = graph_cause_};
        for (size_t i = 0; i < std::min(graphs_.size(), most_graphs_compared); ++i) {
            if (graphs_[i].price >= best.bound() || (best.is_complete && !may_compare())) break;
            rehearsal_.run_all(graphs_[i].commands);
            if (Attempt attempt = mend_formats(graphs_[i].price); attempt.beats(best))
                best = std::move(attempt);
            rehearsal_.rewind(start_);
        }
        if (best.is_complete) return {Plan::Outcome::mended, std::move(best.commands)};
        if (effort().is_exhausted()) return {Plan::Outcome::unfinished, std::move(best.commands)};
        return {Plan::Outcome::stuck, {}, best.cause};
    }

private:
    Effort& effort() const { return rehearsal_.effort(); }
    bool may_compare() const { return effort().spent < comparing_ends_; }
    size_t length() const { return rehearsal_.history().size(); }
    Verdict verdict() { return rehearsal_.verdict(*goal_.capture); }

    // Returns the price, or nothing if the mend fails, in which case nothing has changed.
    std::optional<int> apply(const Mend& mend) {
        const size_t before = length();
        const bool works = std::ranges::all_of(mend.commands, [&](const Command& command) {
            return (!goal_.fixed || entity_of(command).id() != goal_.fixed->id()) &&
                   rehearsal_.run(command) && keep_plausible(command, true);
        });
        if (works) return static_cast<int>(length() - before) * command_price + mend.surcharge;
        rehearsal_.rewind(before);
        return std::nullopt;
    }

    // A guessed driver agrees to conversions that no hardware could make. This refuses those that a
    // command asks for, and adds commands for sources that have not followed their sinks.
    bool keep_plausible(const Command& command, bool is_asked) {
        if (const auto* routing = std::get_if<SetRoutes>(&command))
            return std::ranges::all_of(routing->routes, [&](const Route& route) {
                return !route.active || follow_sink(rehearsal_.twin(*routing->subdev), route.sink);
            });
        const auto* set = std::get_if<SetPadFormat>(&command);
        if (!set) return true;
        const Subdev& subdev = rehearsal_.twin(*set->subdev);
        if (subdev.is_sink(set->at.pad)) return follow_sink(subdev, set->at);
        if (is_asked && subdev.is_guessed() && likelier_output(subdev, set->at)) return false;
        return std::ranges::all_of(subdev.pads()[set->at.pad].links, [&](const Link* link) {
            const auto* next = dynamic_cast<const Subdev*>(link->sink->entity);
            return !link->enabled() || !next || follow_sink(*next, {link->sink->index, set->at.id});
        });
    }

    bool follow_sink(const Subdev& subdev, Stream sink) {
        if (!subdev.is_guessed()) return true;
        const auto streams = subdev.active().streams;  // a copy, as the loop changes them
        for (const auto& [at, stream] : streams) {
            if (subdev.is_sink(at.pad) || !std::ranges::count(subdev.inputs(at), sink) ||
                std::ranges::none_of(subdev.pads()[at.pad].links, &Link::enabled))
                continue;
            if (!can_process_input(subdev, at) || effort().is_exhausted()) return false;
            const auto likely = likelier_output(subdev, at);
            if (!likely) continue;
            const SetPadFormat follow = nearest_pad_format(subdev, at, *likely);
            // A source that keeps its format does so because its board says that it converts.
            if (follow.format.code == stream.format.code &&
                follow.format.size == stream.format.size)
                continue;
            if (!rehearsal_.run(follow) || !keep_plausible(follow, false)) return false;
        }
        return true;
    }

    // Collects ways to a graph in which only formats can be wrong.
    void find_graphs(int price) {
        const Verdict now = verdict();
        const Problem* problem = now.graph_problem();
        if (!problem) {
            graphs_.push_back({rehearsal_.history_since(start_), price, true});
            // A dearer graph may still win, by needing fewer formats.
            graph_bound_ = std::min(graph_bound_, price + 4 * command_price);
            if (now.problems.empty()) return;
            problem = &now.problems.front();
        }
        if (effort().is_exhausted() && graph_start_.empty())
            graph_start_ = rehearsal_.history_since(start_);
        if (graph_cause_.empty()) graph_cause_ = problem->cause;
        if (!open_causes_.insert(problem->cause).second) return;
        const size_t before = length();
        for (const Mend& mend :
             graph_mends(*problem, now.pipeline, rehearsal_.twin(*goal_.capture))) {
            const bool has_enough = graphs_.empty() ? effort().is_exhausted() : !may_compare();
            if (has_enough || graph_trials_ > most_graph_trials) break;
            const auto own = apply(mend);
            if (own && price + *own < graph_bound_) find_graphs(price + *own);
            rehearsal_.rewind(before);
            ++graph_trials_;
        }
        open_causes_.erase(problem->cause);
    }

    // What the other nodes add to the price of a state in which ours starts.
    int price_of_others(const Pipeline& pipeline) {
        int price = 0;
        for (const VideoNode* node : pipeline.nodes)
            if (const auto bus = node->linked_format(); bus && !node->accepts(*bus))
                price += command_price;
        // Cutting a problem off leaves it to the nodes that go with it.
        for (const VideoNode* node : neighbours_)
            if (may_compare() && !node->is_output() && !std::ranges::count(pipeline.nodes, node) &&
                !rehearsal_.starts(*node))
                price += command_price;
        for (const VideoNode* node : goal_.spared)
            if (may_compare() && !rehearsal_.starts(*node)) price += lost_node_price;
        return price;
    }

    // Makes the receiving end of the first mismatch fit, and returns the price.
    std::optional<int> fit_link(Verdict& now) {
        const size_t before = length();
        const size_t reach = reach_of(now);
        for (const Mend& mend : mends_at_link(now.problems.front())) {
            const auto price = apply(mend);
            if (!price) continue;
            Verdict next = verdict();
            if (next.problems.empty() || reach_of(next) > reach) {
                now = std::move(next);
                return price;
            }
            rehearsal_.rewind(before);
        }
        return std::nullopt;
    }

    // Fits link after link, while that works and costs less than `bound`.
    Attempt fit_downstream(Verdict now, int price, int bound, bool is_optional) {
        const size_t before = length();
        while (!now.problems.empty() && !now.graph_problem() && price + command_price / 2 < bound &&
               (is_optional ? may_compare() : !effort().is_exhausted())) {
            const auto own = fit_link(now);
            if (!own) break;
            price += *own;
        }
        Attempt attempt{rehearsal_.history_since(start_), price, now.problems.empty()};
        if (attempt.is_complete) {
            attempt.price += price_of_others(now.pipeline);
        } else {
            attempt.reach = reach_of(now);
            attempt.cause = now.problems.front().cause;
        }
        rehearsal_.rewind(before);
        return attempt;
    }

    // On one entity, or with null on any.
    template <class Kind>
    bool has_run(const Entity* entity) const {
        return std::ranges::any_of(rehearsal_.history_since(start_), [&](const Command& command) {
            return std::holds_alternative<Kind>(command) &&
                   (!entity || entity_of(command).id() == entity->id());
        });
    }

    struct Choice {
        Attempt attempt;
        // The first mend of the attempt, if that acts upstream.
        std::optional<Mend> mend{};
    };

    void try_upstream(Choice& best, const Verdict& now, int price, bool thorough) {
        const size_t before = length();
        if (!may_compare()) return;
        const bool was_reset = has_run<SetRoutes>(now.problems.front().pad->entity);
        const bool was_unused = was_reset || has_run<SetLink>(nullptr);
        for (Mend& mend : mends_upstream(now.problems.front(), thorough)) {
            if (!may_compare()) return;
            if (was_reset) mend.surcharge += reset_format_surcharge;
            if (was_unused && mend.is_gamble) mend.surcharge += unused_format_surcharge;
            const int least = static_cast<int>(mend.commands.size()) * command_price;
            if (price + least + mend.surcharge >= best.attempt.bound()) continue;
            const auto own = apply(mend);
            if (!own) continue;
            Verdict next = verdict();
            if (next.problems.empty() ||
                next.problems.front().cause != now.problems.front().cause) {
                Attempt attempt =
                    fit_downstream(std::move(next), price + *own, best.attempt.bound(), true);
                if (attempt.beats(best.attempt)) best = {std::move(attempt), std::move(mend)};
            }
            rehearsal_.rewind(before);
        }
    }

    Choice choose(const Verdict& now, int price) {
        Choice best{{rehearsal_.history_since(start_), price, false, reach_of(now),
                     now.problems.front().cause}};
        try_upstream(best, now, price, false);
        if (Attempt bent = fit_downstream(now, price, best.attempt.bound(), false);
            bent.beats(best.attempt))
            best = {std::move(bent)};
        if (!best.attempt.is_complete) try_upstream(best, now, price, true);
        return best;
    }

    // Takes the first step of the best attempt and looks again, since later mismatches may have
    // better mends than fitting. An attempt that gets stuck is taken whole, to go on from there.
    Attempt mend_formats(int price) {
        Attempt best;
        for (;;) {
            Verdict now = verdict();
            if (now.problems.empty() || now.graph_problem()) {
                Attempt last = fit_downstream(std::move(now), price, unbounded, false);
                return last.beats(best) ? last : best;
            }
            Choice choice = choose(now, price);
            const bool advances =
                choice.attempt.beats(best) ||
                (choice.attempt.is_complete && choice.attempt.price == best.price);
            if (!advances) return best;
            best = choice.attempt;
            if (best.is_complete ? !may_compare() : effort().is_exhausted()) return best;
            if (best.is_complete) {
                const auto own = choice.mend ? apply(*choice.mend) : fit_link(now);
                if (!own) return best;
                price += *own;
            } else {
                rehearsal_.rewind(start_);
                rehearsal_.run_all(best.commands);
                price = best.price;
            }
        }
    }

    Rehearsal& rehearsal_;
    const Goal& goal_;
    size_t start_;
    size_t comparing_ends_;
    std::vector<VideoNode*> neighbours_;  // in the node's pipeline, before any command

    std::vector<Attempt> graphs_;
    int graph_bound_ = unbounded;
    size_t graph_trials_ = 0;
    std::string graph_cause_;
    Commands graph_start_;               // how far the search had come when the effort ran out
    std::set<std::string> open_causes_;  // a mend that leads back to one of these is no mend
};

}  // namespace

Commands without_needless(Commands commands, const std::function<bool(const Commands&)>& works) {
    for (size_t i = 0; i < commands.size() && commands.size() > 1;) {
        Commands fewer = commands;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
        if (works(fewer))
            commands = std::move(fewer);
        else
            ++i;
    }
    return commands;
}

Plan plan_mend(Rehearsal& rehearsal, const Goal& goal) {
    rehearsal.obstacle.clear();
    return Planner(rehearsal, goal).run();
}

}  // namespace subdevsim
