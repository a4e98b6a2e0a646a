#include "daemon/clone/profile.hpp"

#include <fnmatch.h>

#include "daemon/board/yaml.hpp"
#include "drivers/catalog/builtin_boards.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim::clone {
namespace {

bool matches(const Setting& glob, const std::string& text) {
    return fnmatch(glob.text().c_str(), text.c_str(), 0) == 0;
}

bool matches_any(const Setting& globs, const std::string& text) {
    return std::ranges::any_of(globs.items(),
                               [&](const Setting& glob) { return matches(glob, text); });
}

bool has_entity(const Graph& graph, const Setting& glob) {
    return std::ranges::any_of(graph.device().entities,
                               [&](const auto& entity) { return matches(glob, entity.name); });
}

std::string_view kind_of(const Graph& graph, size_t index) {
    if (graph.is_video_node(index)) return graph.is_output(index) ? "output" : "capture";
    return graph.is_external(index) ? "external" : "subdev";
}

bool is_linked_to(const Graph& graph, size_t index, const Setting& globs) {
    const auto is_meant = [&](size_t other) {
        return matches_any(globs, graph[other].name) ||
               (graph.is_external(other) &&
                std::ranges::count(globs.items(), "sensor", &Setting::text));
    };
    return std::ranges::any_of(graph.upstream(index), is_meant) ||
           std::ranges::any_of(graph.downstream(index), is_meant);
}

// A dump with no version counts as new.
bool is_older(const Graph& graph, const Setting& version) {
    const auto parts = split(version.text(), '.');
    const dump::KernelVersion limit{parse_integer(parts.front()).value_or(0),
                                    parse_integer(parts.back()).value_or(0)};
    return graph.device().kernel.value_or(limit) < limit;
}

bool applies(const Setting& rule, const Graph& graph, size_t index) {
    const Setting* kind = rule.find("kind");
    const Setting* names = rule.find("names");
    const Setting* linked_to = rule.find("linked_to");
    const Setting* before = rule.find("kernel_before");
    const Setting* beside = rule.find("beside");
    const auto is_there = [&](const Setting& glob) { return has_entity(graph, glob); };
    return (!kind || kind->text() == kind_of(graph, index)) &&
           (!names || matches_any(*names, graph[index].name)) &&
           (!linked_to || is_linked_to(graph, index, *linked_to)) &&
           (!before || is_older(graph, *before)) &&
           (!beside || std::ranges::any_of(beside->items(), is_there));
}

std::vector<Profile> parsed(std::span<const BuiltinProfile> files) {
    std::vector<Profile> profiles;
    profiles.reserve(files.size());
    for (const BuiltinProfile& file : files) profiles.emplace_back(file.name, file.yaml);
    return profiles;
}

}  // namespace

Profile::Profile(std::string_view name, std::string_view yaml)
    : name_(name), root_(parse_yaml(std::string(yaml), "profile " + name_).front()) {}

bool Profile::is_for(const Graph& graph) const {
    const Setting* needs = root_.find("needs");
    const auto is_there = [&](const Setting& glob) { return has_entity(graph, glob); };
    if (needs && !std::ranges::all_of(needs->items(), is_there)) return false;
    const Setting* unless = root_.find("unless");
    if (unless && std::ranges::any_of(unless->items(), is_there)) return false;
    if (const auto& driver = graph.device().driver)
        return matches_any(*root_.find("drivers"), *driver);
    // Reports often leave the header out.
    const Setting* entities = root_.find("entities");
    return needs || (entities && std::ranges::any_of(entities->items(), is_there));
}

const Profile* Profile::of(const Graph& graph) {
    static const std::vector<Profile> profiles = parsed(builtin_profiles());
    for (const Profile& profile : profiles)
        if (profile.is_for(graph)) return &profile;
    return nullptr;
}

std::vector<const Profile*> Profile::simulations_of(const Graph& graph) {
    static const std::vector<Profile> profiles = parsed(builtin_simulations());
    std::vector<const Profile*> found;
    for (const Profile& profile : profiles)
        if (profile.is_for(graph)) found.push_back(&profile);
    return found;
}

std::vector<Profile::Rule> Profile::rules_for(const Graph& graph, size_t entity) const {
    std::vector<Rule> found;
    for (const Setting& rule : root_.find("rules")->items())
        if (applies(rule, graph, entity))
            found.push_back({rule.find("keys"), rule.find("sinks"), rule.find("sources"),
                             rule.find("pads"), rule.find("names") != nullptr});
    return found;
}

}  // namespace subdevsim::clone
