#include "daemon/control/scene_spec.hpp"

#include <algorithm>
#include <cstdlib>

#include "drivers/bridges/signal_text.hpp"
#include "drivers/contexts/contexts.hpp"

namespace subdevsim {
namespace {

// A shell leaves a tilde alone in the middle of a word.
std::string with_home_expanded(const std::string& path) {
    const char* home = getenv("HOME");
    return home && path.starts_with("~/") ? home + path.substr(1) : path;
}

// Null unless the entity detects a signal.
SignalReceiver* detector_of(Entity* entity) {
    auto* receiver = dynamic_cast<SignalReceiver*>(entity);
    return receiver && receiver->input_signal() ? receiver : nullptr;
}

}  // namespace

SceneSpec::SceneSpec(const std::string& text) : SpecReader("scene", text) {
    for (const auto& [key, value] : pairs("file")) set(key, value);
    if (!change_.subject && !change_.stamp && !change_.light_percent && !change_.kelvin && !signal_)
        fail("it changes nothing; add pattern=, file=, stamp=, light=, temperature= or signal=");
}

void SceneSpec::set(const std::string& key, const std::string& value) {
    if ((key == "pattern" || key == "file") && change_.subject)
        fail("a scene has a pattern or a file, not both");
    if (key == "file" && value.empty()) fail("file= needs a path");

    if (key == "board")
        board_ = value;
    else if (key == "entity")
        entity_ = value;
    else if (key == "pattern")
        change_.subject = Scene::Subject{&pattern_named(value)};
    else if (key == "file")
        change_.subject = Scene::Subject{nullptr, nullptr, value};
    else if (key == "stamp")
        change_.stamp = switch_named(value);
    else if (key == "light")
        change_.light_percent = amount(key, value, "%", 0, most_light_percent);
    else if (key == "temperature")
        change_.kelvin = amount(key, value, "K", least_kelvin, most_kelvin);
    else if (key == "signal")
        signal_ = signal_named(value);
    else
        fail("unknown key {}{}", quote(key),
             suggestion(key, {"board", "entity", "pattern", "file", "stamp", "light", "temperature",
                              "signal"}));
}

const Pattern& SceneSpec::pattern_named(const std::string& name) const {
    std::vector<std::string> names;
    for (const Pattern& pattern : all_patterns())
        if (names.emplace_back(pattern.name) == lowercase(name)) return pattern;
    fail("unknown pattern {}{}", quote(name), suggestion(name, names));
}

bool SceneSpec::switch_named(const std::string& name) const {
    const std::string word = lowercase(name);
    if (word == "on" || word == "true" || word == "yes") return true;
    if (word == "off" || word == "false" || word == "no") return false;
    fail("stamp= takes on or off, not {}", quote(name));
}

InputSignal SceneSpec::signal_named(const std::string& name) const try {
    return parse_signal(name);
} catch (const std::runtime_error& error) {
    fail("{}", error.what());
}

u32 SceneSpec::amount(const std::string& key, const std::string& value, std::string_view unit,
                      u32 least, u32 most) const {
    std::string digits = lowercase(value);
    if (digits.ends_with(lowercase(unit))) digits.resize(digits.size() - unit.size());
    const auto number = parse_integer(digits);
    if (!number || *number < least || *number > most)
        fail("{0}= takes a whole number from {1}{3} to {2}{3}, not {4}", key, least, most, unit,
             quote(value));
    return static_cast<u32>(*number);
}

std::vector<FootageFile> SceneSpec::open_files() const try {
    if (!change_.subject || !has_file()) return {};
    return open_footage_files(with_home_expanded(change_.subject->file));
} catch (const std::runtime_error& error) {
    fail("{}", error.what());
}

void SceneSpec::load(std::vector<FootageFile> files) try {
    if (!change_.subject || !has_file()) return;
    if (files.empty()) throw std::runtime_error("its file did not come with the command");
    change_.subject->footage = Footage::load(std::move(files));
} catch (const std::runtime_error& error) {
    fail("{}", error.what());
}

std::vector<Entity*> SceneSpec::targets(const Machine& machine) const {
    std::vector<std::string> boards;
    std::vector<std::string> sensors;
    std::vector<Entity*> viewers;
    for (const Machine::Slot& slot : machine.slots()) {
        const std::string& board = slot.device->info().board;
        boards.insert(boards.end(), {board, slot.platform_name});
        if (board_ && board_ != board && board_ != slot.platform_name) continue;
        std::vector<Device*> devices = Contexts::of(*slot.device).all();
        devices.push_back(slot.device.get());
        for (const Device* device : devices) {
            for (const auto& entity : device->entities()) {
                if (!scene_of(*entity) && !detector_of(entity.get())) continue;
                sensors.push_back(entity->name());
                if (!entity_ || entity_ == entity->name()) viewers.push_back(entity.get());
            }
        }
    }
    check_known("board", board_, boards);
    check_known("sensor", entity_, sensors);
    if (viewers.empty()) fail("there is no sensor to see it");
    if (signal_ && std::ranges::none_of(viewers, detector_of))
        fail("there is no HDMI bridge to receive the signal; the board `hdmi` has one");
    return viewers;
}

void SceneSpec::apply(const Machine& machine) const {
    for (Entity* entity : targets(machine)) {
        if (Scene* scene = scene_of(*entity)) scene->apply(change_);
        if (SignalReceiver* receiver = detector_of(entity); receiver && signal_)
            receiver->set_input_signal(*signal_);
    }
}

}  // namespace subdevsim
