#pragma once

#include <memory>
#include <optional>
#include <string>

#include "drivers/core/controls/control_set.hpp"
#include "drivers/scene/illumination.hpp"
#include "drivers/scene/patterns.hpp"
#include "drivers/settings/setting.hpp"

namespace subdevsim {

class Device;
class Entity;
class Footage;

inline constexpr u32 most_light_percent = 100'000;

// What a sensor looks at, and in which light.
class Scene {
public:
    // A pattern, or else the footage of a file.
    struct Subject {
        const Pattern* pattern = nullptr;
        std::shared_ptr<const Footage> footage{};
        std::string file{};
    };
    // What is left out keeps its value.
    struct Change {
        std::optional<Subject> subject;
        std::optional<bool> stamp;
        std::optional<u32> light_percent;
        std::optional<u32> kelvin;
    };

    // Reads the entity's `pattern`, `file` or `image`, `stamp`, `light` and `temperature`.
    explicit Scene(Setting& entity);

    void apply(const Change& change);
    // The pattern to show until the board or the user names a subject.
    void set_default_pattern(const Pattern& pattern) { default_subject_.pattern = &pattern; }

    const Subject& subject() const { return subject_ ? *subject_ : default_subject_; }
    bool has_stamp() const { return stamp_; }
    u32 light_percent() const { return light_percent_; }
    u32 kelvin() const { return kelvin_; }

    // The subject in the origin's present frame. A file keeps its shape, and loses its edges.
    PictureRef view(const Framing& framing, const FrameOrigin& origin) const;
    // The light on it, which view() leaves out. All gains are 1 in full daylight.
    ColorGains illumination() const;
    // A sensor's last step, so that no setting of its own can spoil the stamp.
    PictureRef stamped(const PictureRef& picture, const FrameOrigin& origin) const;

private:
    Subject default_subject_{all_patterns().data()};
    std::optional<Subject> subject_;
    bool stamp_;
    u32 light_percent_;
    u32 kelvin_;
};

// A driver derives from this to let users change its scene.
class SceneViewer {
public:
    virtual ~SceneViewer() = default;
    // Null if this entity looks at none.
    virtual Scene* scene() = 0;
};

// Null if the entity is no sensor.
Scene* scene_of(Entity& entity);
// Both devices must come from one board.
void copy_scenes(const Device& from, const Device& to);

// What a sensor's test-pattern menu selects; null for the scene itself.
const Pattern* selected_test_pattern(const ControlSet& controls);
// The default of a test-pattern menu that has no item for the scene itself; otherwise null.
const Pattern* resting_test_pattern(const ControlSet& controls);

}  // namespace subdevsim
