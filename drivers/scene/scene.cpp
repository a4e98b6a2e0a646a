#include "drivers/scene/scene.hpp"

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "drivers/core/media/device.hpp"
#include "drivers/core/v4l2/signal_receiver.hpp"
#include "drivers/scene/footage/footage.hpp"
#include "drivers/scene/stamp.hpp"
#include "drivers/settings/file_cache.hpp"

namespace subdevsim {
namespace {

// The cache tells the two ways to read a file apart by their types.
struct PlainPng {
    std::shared_ptr<const Footage> footage;
};

PlainPng read_plain_png(const std::string& path) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored))
        throw std::runtime_error(fmt::format("cannot read {}: it is a folder", quote(path)));
    return {Footage::load_plain_png(open_footage_files(path).at(0))};
}

std::shared_ptr<const Footage> read_any_footage(const std::string& path) {
    return Footage::load(open_footage_files(path));
}

template <class Content>
Content read_once(const Setting& file, Content (*read)(const std::string& path)) {
    const std::string path = file.path();
    return file.files().decoded(path, [&] {
        try {
            return read(path);
        } catch (const std::runtime_error& error) {
            file.fail("{}", error.what());
        }
    });
}

std::optional<Scene::Subject> read_subject(Setting& entity) {
    const Setting* pattern = entity.take_optional("pattern");
    const Setting* image = entity.take_optional("image");
    const Setting* file = entity.take_optional("file");
    if (pattern && image) image->fail("a sensor has a pattern or an image, not both");
    if (file && (pattern || image)) file->fail("a sensor has only one of pattern, image and file");
    if (pattern) return Scene::Subject{&pattern->choice(all_patterns(), "pattern")};
    if (image)
        return Scene::Subject{nullptr, read_once(*image, read_plain_png).footage, image->path()};
    if (file) return Scene::Subject{nullptr, read_once(*file, read_any_footage), file->path()};
    return std::nullopt;
}

const Control* test_pattern_menu(const ControlSet& controls) {
    for (const auto& [id, control] : controls.all())
        if (control->spec().type == V4L2_CTRL_TYPE_MENU && control->spec().name == "Test Pattern")
            return &*control;
    return nullptr;
}

// A signal that is still the board's is left alone, since setting it is an event.
void copy_input_signal(const Entity& from, Entity& to) {
    const auto* original = dynamic_cast<const SignalReceiver*>(&from);
    const InputSignal* signal = original ? original->input_signal() : nullptr;
    if (!signal) return;
    auto& twin = dynamic_cast<SignalReceiver&>(to);
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst, an equal signal is set again
    if (std::memcmp(signal, twin.input_signal(), sizeof *signal) != 0)
        twin.set_input_signal(*signal);
}

}  // namespace

Scene::Scene(Setting& entity)
    : subject_(read_subject(entity)),
      stamp_(entity.take_boolean("stamp", false)),
      light_percent_(entity.take_number("light", 100, 0, most_light_percent)),
      kelvin_(entity.take_number("temperature", daylight_kelvin, least_kelvin, most_kelvin)) {}

void Scene::apply(const Change& change) {
    if (change.subject) subject_ = change.subject;
    stamp_ = change.stamp.value_or(stamp_);
    light_percent_ = change.light_percent.value_or(light_percent_);
    kelvin_ = change.kelvin.value_or(kelvin_);
}

PictureRef Scene::view(const Framing& framing, const FrameOrigin& origin) const {
    if (subject().pattern) return subject().pattern->draw(framing, origin);
    return subject().footage->view(framing, origin.frame(), origin.stream_time_ns());
}

ColorGains Scene::illumination() const {
    return color_of_temperature(kelvin_) * (light_percent_ / 100.0);
}

PictureRef Scene::stamped(const PictureRef& picture, const FrameOrigin& origin) const {
    return stamp_ ? with_stamp(picture, origin.frame()) : picture;
}

Scene* scene_of(Entity& entity) {
    auto* viewer = dynamic_cast<SceneViewer*>(&entity);
    return viewer ? viewer->scene() : nullptr;
}

void copy_scenes(const Device& from, const Device& to) {
    for (size_t i = 0; i < from.entities().size(); ++i) {
        if (const Scene* scene = scene_of(*from.entities()[i]))
            *scene_of(*to.entities()[i]) = *scene;
        copy_input_signal(*from.entities()[i], *to.entities()[i]);
    }
}

const Pattern* selected_test_pattern(const ControlSet& controls) {
    const Control* menu = test_pattern_menu(controls);
    if (!menu) return nullptr;
    return pattern_for_menu_item(menu->spec().menu[static_cast<size_t>(menu->value())]);
}

const Pattern* resting_test_pattern(const ControlSet& controls) {
    const Control* menu = test_pattern_menu(controls);
    if (!menu || !std::ranges::all_of(menu->spec().menu, pattern_for_menu_item)) return nullptr;
    return pattern_for_menu_item(
        menu->spec().menu[static_cast<size_t>(menu->spec().range.initial)]);
}

}  // namespace subdevsim
