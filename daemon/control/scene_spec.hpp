#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/control/spec_reader.hpp"
#include "daemon/machine/machine.hpp"
#include "drivers/core/v4l2/signal_receiver.hpp"
#include "drivers/scene/footage/footage.hpp"
#include "drivers/scene/scene.hpp"

namespace subdevsim {

// A user's change to the scenes of some sensors. Each function throws with the cause, and then
// nothing has changed.
class SceneSpec : SpecReader {
public:
    explicit SceneSpec(const std::string& text);

    bool has_file() const { return change_.subject && !change_.subject->pattern; }
    // What `file=` names, opened with this process's rights; nothing without that key.
    std::vector<FootageFile> open_files() const;
    // Decodes those files. It may be slow, and may run on any thread.
    void load(std::vector<FootageFile> files);

    void check_targets(const Machine& machine) const { targets(machine); }
    void apply(const Machine& machine) const;

private:
    void set(const std::string& key, const std::string& value);
    const Pattern& pattern_named(const std::string& name) const;
    bool switch_named(const std::string& name) const;
    u32 amount(const std::string& key, const std::string& value, std::string_view unit, u32 least,
               u32 most) const;
    InputSignal signal_named(const std::string& name) const;
    std::vector<Entity*> targets(const Machine& machine) const;

    std::optional<std::string> board_;
    std::optional<std::string> entity_;
    Scene::Change change_;
    std::optional<InputSignal> signal_;
};

}  // namespace subdevsim
