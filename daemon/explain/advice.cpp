#include "daemon/explain/advice.hpp"

#include "daemon/explain/guesses.hpp"
#include "drivers/base/text.hpp"

namespace subdevsim {
namespace {

// Trying to do without each command costs the square of their number.
constexpr size_t most_commands_tidied = 24;
constexpr size_t most_names = 3;
constexpr char unfinished_note[] =
    "there is too much to do at once: run explain again after any commands above";

template <class Kind>
std::string names_of(const std::vector<const Kind*>& entities) {
    std::vector<std::string> names;
    for (size_t i = 0; i < std::min(entities.size(), most_names); ++i)
        names.push_back(quote(entities[i]->name()));
    return join(names, ", ") + (entities.size() > most_names
                                    ? fmt::format(" and {} more", entities.size() - most_names)
                                    : "");
}

std::map<u32, size_t> find_groups(const Device& device) {
    std::map<u32, size_t> group_of;
    size_t count = 0;
    for (const auto& first : device.entities()) {
        if (group_of.contains(first->id())) continue;
        std::vector<const Entity*> waiting{first.get()};
        while (!waiting.empty()) {
            const Entity* entity = waiting.back();
            waiting.pop_back();
            if (!group_of.emplace(entity->id(), count).second) continue;
            for (const Pad& pad : entity->pads())
                for (const Link* link : pad.links)
                    waiting.push_back((pad.is_sink() ? link->source : link->sink)->entity);
        }
        ++count;
    }
    return group_of;
}

std::string doubt_about(const Commands& commands, const Problem& present) {
    std::vector<const Entity*> guessed;
    const auto consider = [&](const Entity& entity) {
        if (entity.is_guessed() && !std::ranges::count(guessed, entity.id(), &Entity::id))
            guessed.push_back(&entity);
    };
    for (const Command& command : commands) consider(entity_of(command));
    if (present.pad) consider(*present.pad->entity);
    if (guessed.empty()) return {};
    return fmt::format("cannot know what the real {} of {} would take: the board only guesses that",
                       guessed.size() == 1 ? "driver" : "drivers", names_of(guessed));
}

}  // namespace

Adviser::Adviser(const Board& board, Device& device, const std::vector<const VideoNode*>& working,
                 Effort& effort)
    : board_(board),
      device_(device),
      effort_(effort),
      alone_(board, device, effort),
      group_of_(find_groups(device)),
      groups_(group_of_.size()) {
    for (const VideoNode* node : working) groups_[group_of_.at(node->id())].working.push_back(node);
}

Advice Adviser::advise(const VideoNode& capture, const Problem& present) {
    Advice advice{{{present.cause}}};
    if (effort_.is_exhausted()) {
        advice.notes.emplace_back(unfinished_note);
        return advice;
    }
    // The copy has no streams or open files, so it does not show a refusal that comes of those.
    if (const Verdict copied = alone_.verdict(capture);
        copied.problems.empty() || copied.problems.front().cause != present.cause)
        return advice;

    Group& group = groups_[group_of_.at(capture.id())];
    Goal goal{&capture, group.working};
    std::erase_if(goal.spared, [&](const VideoNode* node) {
        return !group.given.empty() && (effort_.is_exhausted() || !alone_.starts(*node));
    });
    Plan plan = plan_mend(alone_, goal);
    if (plan.outcome == Plan::Outcome::mended) {
        plan.commands = tidied(plan.commands, goal);
        goal.spared = group.working;
        if (!group.given.empty()) plan.commands = reconciled(plan.commands, goal, group);
    }
    if (!plan.commands.empty()) advice.steps = narrate(plan.commands, capture);

    if (plan.outcome == Plan::Outcome::mended) {
        follow_up(advice, plan.commands, goal, group);
    } else if (plan.outcome == Plan::Outcome::unfinished) {
        advice.notes.emplace_back(unfinished_note);
    } else {
        if (!plan.remaining_cause.empty() && plan.remaining_cause != present.cause)
            advice.steps.push_back({plan.remaining_cause});
        advice.notes.push_back("found no links, routes or formats that mend this" +
                               (alone_.obstacle.empty() ? "" : "; " + alone_.obstacle));
    }
    if (std::string doubt = doubt_about(plan.commands, present); !doubt.empty())
        advice.notes.push_back(std::move(doubt));
    return advice;
}

Adviser::Trial Adviser::try_on(Rehearsal& rehearsal, const Commands& commands, const Goal& goal) {
    const size_t before = rehearsal.history().size();
    Trial trial{rehearsal.run_all(commands) && rehearsal.starts(*goal.capture)};
    for (const VideoNode* node : goal.spared)
        if (trial.starts && !effort_.is_exhausted() && !rehearsal.starts(*node))
            trial.lost.push_back(node);
    rehearsal.rewind(before);
    return trial;
}

// A search that got stuck on its way leaves commands behind that later ones take back.
Commands Adviser::tidied(const Commands& commands, const Goal& goal) {
    if (commands.size() == 1 || commands.size() > most_commands_tidied) return commands;
    const auto count_flaws = [&](const Commands& tried) -> std::optional<size_t> {
        const Trial trial = try_on(alone_, tried, goal);
        if (!trial.starts) return std::nullopt;
        alone_.run_all(tried);
        const size_t implausible = count_implausible(alone_.verdict(*goal.capture).pipeline);
        alone_.rewind(0);
        return trial.lost.size() + implausible;
    };
    const auto flaws = count_flaws(commands);
    return without_needless(commands, [&](const Commands& fewer) {
        const auto now = effort_.is_exhausted() ? std::nullopt : count_flaws(fewer);
        return now && now <= flaws;
    });
}

// Finds commands that work both on the device as it is, and after those given before.
Commands Adviser::reconciled(const Commands& own, const Goal& goal, const Group& group) {
    if (!together_) {
        together_.emplace(board_, device_, effort_);
        for (const Group& any : groups_) together_->run_all(any.given);
    }
    // The nodes that the commands cost; nothing if they do not work.
    const auto count_lost = [&](const Commands& commands) -> std::optional<size_t> {
        const Trial trial = try_on(*together_, commands, goal);
        if (!trial.starts || !try_on(alone_, commands, {goal.capture}).starts) return std::nullopt;
        return trial.lost.size();
    };
    Commands best = own;
    std::optional<size_t> least_lost = count_lost(own);
    const auto consider = [&](const Commands& commands) {
        const auto lost = effort_.is_exhausted() ? std::nullopt : count_lost(commands);
        if (!lost || (least_lost && least_lost <= lost)) return;
        least_lost = lost;
        best = without_needless(commands, [&](const Commands& fewer) {
            return !effort_.is_exhausted() && count_lost(fewer) == lost;
        });
    };
    if (least_lost == 0U) return own;

    const Commands rest = plan_mend(*together_, goal).commands;
    consider(rest);
    const Commands all = group.given + rest;
    Commands graph_first = all;
    std::stable_partition(graph_first.begin(), graph_first.end(), changes_graph);
    consider(graph_first);
    consider(all);
    if (least_lost == 0U) return best;
    const size_t before = together_->history().size();
    together_->run_all(own);
    const Commands repair = plan_mend(*together_, goal).commands;
    together_->rewind(before);
    consider(own + repair);
    return best;
}

std::vector<Advice::Step> Adviser::narrate(const Commands& commands, const VideoNode& capture) {
    std::vector<Advice::Step> steps;
    for (const Command& command : commands) {
        const Verdict now = alone_.verdict(capture);
        if (!now.problems.empty()) {
            const Problem* graph = changes_graph(command) ? now.graph_problem() : nullptr;
            if (steps.empty()) steps.push_back({now.problems.front().cause});
            const std::string& cause = (graph ? *graph : now.problems.front()).cause;
            // Making room for a link, by disabling another, is part of the same step.
            const auto* link = std::get_if<SetLink>(&command);
            const auto* last =
                alone_.history().empty() ? nullptr : std::get_if<SetLink>(&alone_.history().back());
            const bool switches = link && last && link->enabled && !last->enabled &&
                                  link->link->sink->id == last->link->sink->id;
            if (cause != steps.back().cause && !switches) steps.push_back({cause});
        }
        steps.back().commands.push_back(shell_line(command));
        alone_.run(command);
    }
    alone_.rewind(0);
    return steps;
}

// The commands may change a sensor's format that was meant, or that the real sensor has to have.
std::string Adviser::other_way(const Commands& commands, const VideoNode& capture) {
    for (const Command& command : commands) {
        const auto* set = std::get_if<SetPadFormat>(&command);
        if (!set || !alone_.twin(*set->subdev).origin()) continue;
        const Subdev& sensor = alone_.original(*set->subdev);
        const State first = sensor.default_state();
        if (!first.streams.contains(set->at) || !sensor.active().streams.contains(set->at))
            continue;
        const Format present = sensor.format(sensor.active(), set->at);
        const auto is_present = [&](const Format& format) {
            return format.code == present.code && format.size == present.size;
        };
        const bool is_untouched = is_present(sensor.format(first, set->at));
        if (is_present(set->format) || (is_untouched && !sensor.is_guessed())) continue;

        const Plan plan = plan_mend(alone_, {&capture, {}, &sensor});
        if (plan.outcome != Plan::Outcome::mended || plan.commands.size() > most_commands_tidied)
            return {};
        std::vector<std::string> lines;
        for (const Command& other : tidied(plan.commands, {&capture}))
            lines.push_back(shell_line(other));
        return fmt::format("or, to keep {} on {}: {}", to_string(present), quote(sensor.name()),
                           join(lines, " && "));
    }
    return {};
}

// Notes what else the commands do, and counts them among those given.
void Adviser::follow_up(Advice& advice, const Commands& commands, const Goal& goal, Group& group) {
    if (std::string other = other_way(commands, *goal.capture); !other.empty())
        advice.notes.push_back(std::move(other));
    const Trial trial = try_on(together_ ? *together_ : alone_, commands, goal);
    if (!trial.starts)
        advice.notes.emplace_back("these commands do not work after those for the nodes above");
    if (!trial.lost.empty())
        advice.notes.push_back(fmt::format("afterwards {} would not start", names_of(trial.lost)));

    for (const VideoNode* node : trial.lost) std::erase(group.working, node);
    if (trial.starts) group.working.push_back(goal.capture);
    group.given = std::move(group.given) + commands;
    if (together_) together_->run_all(commands);
}

}  // namespace subdevsim
