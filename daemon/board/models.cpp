#include "daemon/board/models.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "daemon/board/yaml.hpp"
#include "drivers/catalog/builtin_boards.hpp"
#include "drivers/settings/vocabulary.hpp"

namespace subdevsim {
namespace {

using Kind = Setting::Kind;

bool is_map(const Setting& setting) {
    return setting.kind() == Kind::map;
}

void add_entry(Setting& map, const std::string& key, Setting value) {
    map.add({Kind::scalar, value.place(), key});
    map.add(std::move(value));
}

void add_default(Setting& map, const std::string& key, const std::string& text) {
    if (!map.find(key)) add_entry(map, key, {Kind::scalar, map.place(), text});
}

Setting without_keys(const Setting& map, std::initializer_list<std::string_view> keys) {
    Setting rest(Kind::map, map.place());
    const auto& entries = map.children();
    for (size_t i = 0; i < entries.size(); i += 2)
        if (std::ranges::find(keys, entries[i].text()) == keys.end()) {
            rest.add(entries[i]);
            rest.add(entries[i + 1]);
        }
    return rest;
}

// Maps are merged key by key, any other value is replaced, and `none` takes a key away.
Setting overridden(const Setting& defaults, const Setting& own) {
    if (!is_map(defaults) || !is_map(own)) return own;
    Setting result(Kind::map, own.place());
    for (size_t i = 0; i < own.children().size(); i += 2) {
        const Setting& key = own.children()[i];
        const Setting& value = own.children()[i + 1];
        const Setting* fallback = defaults.find(key.text());
        if (fallback && value.kind() == Kind::scalar && value.text() == "none") continue;
        result.add(key);
        result.add(fallback ? overridden(*fallback, value) : value);
    }
    for (size_t i = 0; i < defaults.children().size(); i += 2) {
        if (own.find(defaults.children()[i].text())) continue;
        result.add(defaults.children()[i]);
        result.add(defaults.children()[i + 1]);
    }
    return result;
}

const Setting& required(const Setting& map, std::string_view key) {
    const Setting* value = map.find(key);
    if (!value) map.fail("key {} is missing", quote(key));
    return *value;
}

// Gives a chip the name that Linux gives an I2C client, and its node below that of its bus.
void place_on_bus(Setting& chip, const std::string& chip_name, const Setting& sensor) {
    const Setting* bus = sensor.find("i2c_bus");
    const u32 bus_number = bus ? bus->number(0, max_i2c_bus) : 1;
    const u32 address = required(chip, "i2c_address").number(0, max_i2c_address);
    add_default(chip, "i2c_bus", std::to_string(bus_number));
    add_default(chip, "name", fmt::format("{} {}-{:04x}", chip_name, bus_number, address));
    if (const Setting* parent = sensor.find("i2c_node"))
        add_default(chip, "firmware_node",
                    fmt::format("{}/{}@{:x}", parent->text(), chip_name, address));
}

const std::string& link_name(const Setting& entity) {
    const Setting* key = entity.find("key");
    return (key ? *key : required(entity, "name")).text();
}

Setting ancillary_link(const Setting& sensor, const Setting& lens) {
    Setting link(Kind::map, sensor.place());
    add_default(link, "from", link_name(sensor));
    add_default(link, "to", link_name(lens));
    Setting flags(Kind::list, sensor.place());
    flags.add({Kind::scalar, sensor.place(), "ancillary"});
    add_entry(link, "flags", std::move(flags));
    return link;
}

Setting read_model(const Setting& where, const std::string& name) {
    std::string yaml;
    try {
        yaml = model_yaml(name);
    } catch (const std::runtime_error& error) {
        where.fail("{}", error.what());
    }
    return std::move(parse_yaml(yaml, "model " + name).front());
}

struct Module {
    Setting sensor;
    std::optional<Setting> lens;
};

Module expand_model(const Setting& entity, const std::string& name) {
    const Setting whole = overridden(read_model(required(entity, "model"), name), entity);
    Module module{without_keys(whole, {"model", "lens", "i2c_node"}), {}};
    place_on_bus(module.sensor, name, whole);
    // A board may say `lens: none` whichever model it is given.
    const Setting* lens = whole.find("lens");
    if (!lens || (lens->kind() == Kind::scalar && lens->text() == "none")) return module;
    Setting& added = module.lens.emplace(without_keys(*lens, {"chip"}));
    add_default(added, "type", "lens");
    place_on_bus(added, required(*lens, "chip").text(), whole);
    return module;
}

}  // namespace

std::vector<std::string> model_names() {
    std::vector<std::string> names;
    names.reserve(builtin_models().size());
    for (const BuiltinModel& model : builtin_models()) names.emplace_back(model.name);
    return names;
}

std::string_view model_yaml(std::string_view name) {
    for (const BuiltinModel& model : builtin_models())
        if (model.name == name) return model.yaml;
    throw std::runtime_error(fmt::format("there is no sensor model {}; the models are {}",
                                         quote(name), join(model_names(), ", ")));
}

// A board of the wrong shape is left to the builder, which says what is wrong with it.
std::vector<const Setting*> named_models(const Setting& board) {
    std::vector<const Setting*> models;
    const Setting* entities = is_map(board) ? board.find("entities") : nullptr;
    if (!entities || entities->kind() != Kind::list) return models;
    for (const Setting& entity : entities->items())
        if (const Setting* model = is_map(entity) ? entity.find("model") : nullptr)
            models.push_back(model);
    return models;
}

Setting with_models_expanded(const Setting& board, const std::string& replacement) {
    if (named_models(board).empty()) return board;
    const Setting& written = required(board, "entities");
    if (written.items().size() > max_entities)
        written.items()[max_entities].fail("a board has at most {} entities", max_entities);
    Setting entities(Kind::list, written.place());
    Setting links(Kind::list, board.place());
    if (const Setting* own_links = board.find("links"))
        for (const Setting& link : own_links->items()) links.add(link);

    std::vector<Setting> lenses;
    for (const Setting& entity : written.items()) {
        const Setting* model = entity.find("model");
        if (!model) {
            entities.add(entity);
            continue;
        }
        Module module = expand_model(entity, replacement.empty() ? model->text() : replacement);
        if (module.lens) {
            links.add(ancillary_link(module.sensor, *module.lens));
            lenses.push_back(std::move(*module.lens));
        }
        entities.add(std::move(module.sensor));
    }
    // Lenses come last, so the board's own entities keep their order and their nodes.
    for (Setting& lens : lenses) entities.add(std::move(lens));

    Setting result = without_keys(board, {"entities", "links"});
    add_entry(result, "entities", std::move(entities));
    add_entry(result, "links", std::move(links));
    return result;
}

}  // namespace subdevsim
