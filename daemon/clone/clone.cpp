// Gives each entity of a dump the best driver that can show it: a simulated one, else a generic one
// with a profile's habits, else a generic one.
#include "daemon/clone/clone.hpp"

#include "daemon/clone/entity_keys.hpp"
#include "daemon/clone/trial.hpp"
#include "drivers/settings/board_text.hpp"
#include "drivers/settings/vocabulary.hpp"

namespace subdevsim::clone {
namespace {

std::string written(const Keys& keys, const std::string& indent = {}) {
    std::string text;
    Keys::Anchors anchors;
    keys.write(text, indent, anchors);
    return text;
}

std::string entities_text(std::vector<Keys> entities) {
    Keys list;
    list.set_maps("entities", std::move(entities));
    return written(list);
}

std::string board_of(const Keys& entity) {
    return "version: 1\n" + entities_text({entity});
}

// YAML ends a comment at Unicode's line breaks too, and a remark holds names from the dump.
std::string comment_line(std::string text) {
    for (const std::string_view line_break : {"\n", "\r", "\u0085", "\u2028", "\u2029"})
        for (size_t at = 0; (at = text.find(line_break, at)) != text.npos;)
            text.replace(at, line_break.size(), " ");
    return "# " + text + '\n';
}

class Cloner {
public:
    explicit Cloner(dump::DeviceDump device) : device_(std::move(device)), graph_(device_) {}

    std::string write() {
        drop_unreadable_timings();
        const Profile* habits = Profile::of(graph_);
        std::vector<Keys> entities = generic_entities(habits);
        if (habits && !loads(entities, "The profile " + habits->name()))
            entities = generic_entities(habits = nullptr);

        std::vector<Keys> modelled = entities;
        if (use_models(modelled) && loads(modelled, "A sensor model"))
            entities = std::move(modelled);
        for (const Profile* simulation : Profile::simulations_of(graph_))
            if (const auto text = simulated(entities, *simulation)) return *text;
        if (habits) remarks_.push_back("The profile is " + habits->name() + '.');
        return board(entities, habits);
    }

private:
    // The rest of a dump is worth having, whatever has become of its `dv.` lines.
    void drop_unreadable_timings() {
        for (size_t index = 0; index < graph_.size(); ++index) {
            if (!graph_.is_bridge(index)) continue;
            const Trial trial(board_of(generic_subdev_keys(graph_, index, {})));
            if (trial.error().empty()) continue;
            give_up("An HDMI bridge for " + quote(graph_[index].name), trial.error());
            for (dump::PadInfo& pad : device_.entities[index].pads) pad.dv.clear();
        }
    }

    std::vector<Keys> generic_entities(const Profile* profile) const {
        std::vector<Keys> entities;
        entities.reserve(graph_.size());
        for (size_t index = 0; index < graph_.size(); ++index) {
            const Rules rules = profile ? profile->rules_for(graph_, index) : Rules{};
            entities.push_back(graph_.is_video_node(index)
                                   ? generic_node_keys(graph_, index, rules)
                                   : generic_subdev_keys(graph_, index, rules));
        }
        return entities;
    }

    void give_up(const std::string& what, const std::string& reason) {
        remarks_.push_back(fmt::format("{} does not fit: {}.", what, reason));
    }

    bool loads(const std::vector<Keys>& entities, const std::string& what) {
        const Trial trial(board(entities, nullptr));
        if (!trial.error().empty()) give_up(what, trial.error());
        return trial.error().empty();
    }

    // Says whether any sensor got a model.
    bool use_models(std::vector<Keys>& entities) {
        bool any = false;
        for (size_t index = 0; index < graph_.size(); ++index) {
            std::optional<std::string> first_difference;
            for (const Keys& candidate : model_candidates(graph_, index)) {
                const std::string difference =
                    Trial(board_of(candidate)).difference(0, graph_[index]);
                if (!first_difference || difference.empty()) first_difference = difference;
                if (!difference.empty()) continue;
                entities[index] = candidate;
                any = true;
                break;
            }
            if (!first_difference.value_or("").empty())
                give_up("The model of " + quote(graph_[index].name), *first_difference);
        }
        return any;
    }

    // The drivers of one family work together, so it is all of them or none.
    std::optional<std::string> simulated(std::vector<Keys> entities, const Profile& simulation) {
        std::vector<size_t> replaced;
        for (size_t index = 0; index < graph_.size(); ++index) {
            const Rules rules = simulation.rules_for(graph_, index);
            if (rules.empty()) continue;
            Keys& keys = entities[replaced.emplace_back(index)] = identity_keys(graph_, index);
            for (const Profile::Rule& rule : rules) keys.lay_over(*rule.keys);
            add_initial_state(keys, graph_[index]);
        }
        const Trial trial(board(entities, &simulation));
        for (const size_t index : replaced) {
            if (const std::string difference = trial.difference(index, graph_[index]);
                !difference.empty()) {
                give_up("The simulated driver " + simulation.name(), difference);
                return std::nullopt;
            }
            if (const auto format = trial.suitable_format(index))
                entities[index].set("initial_format", yaml_text(*format),
                                    "default: suits the pipeline");
        }
        return board(entities, &simulation);
    }

    std::string board(const std::vector<Keys>& entities, const Profile* profile) const {
        const std::string driver = graph_.device().driver.value_or("");
        std::string text =
            "# Cloned from the output of `media-ctl -p`. A value is the dump's unless it is "
            "marked\n"
            "# \"profile\" (known of this driver or chip) or \"default\" (a guess).\n";
        for (const std::string& remark : remarks_) text += comment_line(remark);
        Keys links;
        if (const auto lines = link_lines(); !lines.empty()) links.set_lines("links", lines);
        return text + fmt::format("version: 1\nname: {}\n\ndevice:\n{}\n{}\n{}",
                                  yaml_text(driver.empty() ? "clone" : driver),
                                  written(device_keys(profile), "  "), entities_text(entities),
                                  written(links));
    }

    Keys device_keys(const Profile* profile) const {
        const dump::DeviceDump& device = graph_.device();
        Keys keys;
        for (const auto& [key, value] : {std::pair{"driver", &device.driver},
                                         {"model", &device.model},
                                         {"serial", &device.serial},
                                         {"bus_info", &device.bus_info}})
            if (*value) keys.set(key, yaml_text(**value));
        keys.set("hw_revision", fmt::format("{:#x}", device.hw_revision));
        if (device.media_number) keys.set("node", node_name(NodeKind::media, *device.media_number));
        if (profile && profile->device_keys()) keys.lay_over(*profile->device_keys());
        return keys;
    }

    std::vector<std::string> link_lines() const {
        std::vector<std::string> lines;
        const auto end = [&](size_t entity, size_t pad) {
            return quote(fmt::format("{}:{}", graph_.key_of(entity), pad));
        };
        for (size_t index = 0; index < graph_.size(); ++index)
            for (size_t pad = 0; pad < graph_[index].pads.size(); ++pad)
                for (const dump::LinkLine& link : graph_[index].pads[pad].links)
                    if (link.outgoing)
                        lines.push_back(fmt::format("{{from: {}, to: {}, flags: {}}}",
                                                    end(index, pad),
                                                    end(link.remote_entity, link.remote_pad),
                                                    flag_list(link.flags, link_flag_names)));
        return lines;
    }

    dump::DeviceDump device_;
    Graph graph_;
    std::vector<std::string> remarks_;
};

}  // namespace

std::string to_board(const std::vector<dump::DeviceDump>& devices) {
    std::vector<std::string> documents;
    documents.reserve(devices.size());
    for (const dump::DeviceDump& device : devices) documents.push_back(Cloner(device).write());
    return join(documents, "---\n");
}

}  // namespace subdevsim::clone
