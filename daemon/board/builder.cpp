#include "daemon/board/builder.hpp"

#include <filesystem>
#include <map>
#include <set>

#include "daemon/board/initial_state.hpp"
#include "daemon/board/models.hpp"
#include "drivers/catalog/catalog.hpp"
#include "drivers/contexts/contexts.hpp"
#include "drivers/core/subdev/subdev.hpp"
#include "drivers/settings/board_text.hpp"
#include "drivers/settings/vocabulary.hpp"

namespace subdevsim {
namespace {

constexpr s64 format_version = 1;
constexpr size_t max_dma_heaps = 16;

// Text that has to fit a field of the ABI.
std::string bounded_text(const Setting& setting, size_t longest) {
    const std::string& text = setting.text();
    if (text.size() > longest)
        setting.fail("{} has {} bytes; V4L2 has room for {}", quote(text), text.size(), longest);
    if (text.find('\0') != std::string::npos) setting.fail("{} contains a NUL", quote(text));
    return text;
}

bool is_file_name(std::string_view name) {
    const auto is_allowed = [](u8 byte) { return byte > ' ' && byte < 0x7f && byte != '/'; };
    return !name.empty() && name != "." && name != ".." && std::ranges::all_of(name, is_allowed);
}

std::vector<std::string> read_dma_heaps(Setting& device) {
    std::vector<std::string> names;
    for (const Setting& heap : device.take_items("dma_heaps")) {
        if (names.size() == max_dma_heaps) heap.fail("a board has at most {} heaps", max_dma_heaps);
        if (!is_file_name(names.emplace_back(bounded_text(heap, 63))))
            heap.fail("{} cannot be the name of a file in /dev/dma_heap", quote(heap.text()));
    }
    return names;
}

// A path in the device tree begins with a slash. Any other is ACPI's.
std::string read_firmware_node(const Setting& setting) {
    std::string path = bounded_text(setting, 255);
    if (!path.starts_with('/')) return path;
    const auto names = split(std::string_view(path).substr(1), '/');
    if (names.size() < 2 || names.front() != "base" || !std::ranges::all_of(names, is_file_name))
        setting.fail("expected a device tree node like /base/soc/i2c@1, not {}", quote(path));
    return path;
}

DeviceInfo read_info(Setting& board) {
    DeviceInfo info;
    const std::filesystem::path file = *board.place().file;
    info.board = board.take_text("name", file.stem().string());
    info.driver = "subdevsim";
    info.model = info.board.substr(0, 31);
    info.card = info.model;
    info.bus_info = ("platform:" + info.board).substr(0, 31);
    info.read_only = board.take_boolean("read_only", false);
    info.streams_api = board.take_boolean("streams_api", true);
    board.take_text("description", "");

    Setting* device = board.take_optional("device");
    if (!device) return info;
    if (const Setting* driver = device->take_optional("driver"))
        info.driver = bounded_text(*driver, 15);
    if (Setting* model = device->take_optional("model")) info.model = bounded_text(*model, 31);
    const Setting* card = device->take_optional("card");
    info.card = card ? bounded_text(*card, 31) : info.model;
    if (const Setting* maker = device->take_optional("manufacturer"))
        info.manufacturer = bounded_text(*maker, 63);
    if (const Setting* serial = device->take_optional("serial"))
        info.serial = bounded_text(*serial, 39);
    if (const Setting* bus = device->take_optional("bus_info"))
        info.bus_info = bounded_text(*bus, 31);
    info.hw_revision = device->take_number("hw_revision", 0);
    if (const Setting* path = device->take_optional("firmware_node"))
        info.firmware_node = bounded_text(*path, 255);
    info.dma_heaps = read_dma_heaps(*device);
    if (const Setting* id = device->take_optional("usb_id")) {
        info.usb_id = lowercase(id->text());
        const auto halves = split(info.usb_id, ':');
        const auto is_id = [](std::string_view half) {
            return half.size() == 4 && parse_integer("0x" + std::string(half));
        };
        if (halves.size() != 2 || !std::ranges::all_of(halves, is_id))
            id->fail("expected a vendor and a product like 1d6b:0102, not {}", quote(id->text()));
    }
    return info;
}

void read_media_node(Setting& board, Node& node) {
    Setting* device = board.take_optional("device");
    const Setting* name = device ? device->take_optional("node") : nullptr;
    if (!name) return;
    const std::string& text = name->text();
    const auto number = text.starts_with("media") ? parse_integer(text.substr(5)) : std::nullopt;
    if (!number || *number < 0 || *number > 255)
        name->fail("expected a name from media0 to media255, not {}", quote(text));
    node.wanted_number = static_cast<u32>(*number);
}

class GraphBuilder {
public:
    explicit GraphBuilder(Device& device) : device_(device) {}

    void add_entity(Setting& setting) {
        if (entities_.size() == max_entities)
            setting.fail("a board has at most {} entities", max_entities);
        const Setting& key = key_of(setting);
        if (key.text().empty()) key.fail("an entity's name cannot be empty");
        if (entities_.contains(key.text()))
            key.fail(
                "there is already an entity named {}; give one of them a `key` for links to use",
                quote(key.text()));

        auto entity = make_entity(setting);
        const auto* subdev = dynamic_cast<const Subdev*>(entity.get());
        if (subdev && subdev->features().routing && !device_.info().streams_api)
            setting.take("type").fail(
                "this entity has routes, but the board has `streams_api: false`");
        if (const Setting* function = setting.take_optional("function"))
            entity->set_function(function->choice(function_names, "function").value);
        if (entity->kind() == NodeKind::video) setting.take_optional("merge_controls");
        take_initial_keys(setting);
        Identity identity = read_identity(setting);
        const bool has_contexts = setting.take_boolean("contexts", false);
        const Setting* needed_pad = setting.take_optional("only_with");
        setting.reject_unknown_keys();
        if (needed_pad && !has_pad(*needed_pad)) return;

        Entity& added = device_.add_entity(std::move(identity), std::move(entity));
        entities_[key.text()] = &added;
        Contexts::of(device_).add_entity(added, has_contexts);
    }

    void merge_controls(Setting& setting) {
        const auto found = entities_.find(key_of(setting).text());
        if (found == entities_.end() || found->second->kind() != NodeKind::video) return;
        Entity& node = *found->second;
        for (const Setting& name : setting.take_items("merge_controls"))
            node.controls().merge(find_entity(name, name.text()).controls());
    }

    void set_up(Setting& setting) {
        if (const auto found = entities_.find(key_of(setting).text()); found != entities_.end())
            apply_initial_keys(setting, *found->second);
    }

    void add_link(Setting& setting) {
        const Setting& from = setting.take("from");
        const Setting& to = setting.take("to");
        const Setting* flag_list = setting.take_optional("flags");
        const u32 flags = flag_list ? flag_list->flags(link_flag_names, "link flag") : 0;
        const bool optional = setting.take_boolean("optional", false);
        if (flags & MEDIA_LNK_FL_ANCILLARY_LINK) {
            if (flags & MEDIA_LNK_FL_DYNAMIC)
                flag_list->fail("an ancillary link cannot be dynamic");
            device_.add_ancillary_link(find_entity(from, from.text()), find_entity(to, to.text()));
            return;
        }

        if (optional && !(has_pad(from) && has_pad(to))) return;
        Pad& source = find_pad(from);
        Pad& sink = find_pad(to);
        const std::string link = to_string(Link{0, &source, &sink, flags});
        check_direction(from, link, source, false);
        check_direction(to, link, sink, true);
        if (sink.is_internal()) to.fail("link {}: an internal pad takes no link", link);
        if (!linked_.emplace(&source, &sink).second) setting.fail("link {} is given twice", link);
        if (source.entity->outgoing_links().size() == 0xffff)
            setting.fail("an entity has at most 65535 outgoing links");
        device_.add_link(source, sink, flags);
    }

private:
    // What links call the entity.
    static const Setting& key_of(Setting& entity) {
        const Setting* key = entity.take_optional("key");
        const Setting& name = entity.take("name");
        return key ? *key : name;
    }

    Identity read_identity(Setting& entity) {
        Identity identity{bounded_text(entity.take("name"), 63)};
        if (const Setting* id = entity.take_optional("id")) {
            identity.id = id->number(1, max_entity_id);
            if (!device_.entities().empty() && identity.id <= device_.entities().back()->id())
                id->fail("ids must rise, and the entity before this one has {}",
                         device_.entities().back()->id());
        }
        if (const Setting* flags = entity.take_optional("flags"))
            identity.flags = read_flag_list(*flags, entity_flag_names, "entity flag");
        if (const Setting* node = entity.take_optional("node")) {
            identity.has_node = node->text() != "none";
            identity.node = parse_node_name(node->text());
            if (identity.has_node && !identity.node)
                node->fail("expected none, or a name like video0 or v4l-subdev0, not {}",
                           quote(node->text()));
        }
        if (const Setting* bus = entity.take_optional("i2c_bus")) {
            const u32 number = bus->number(0, max_i2c_bus);
            const u32 address = entity.take("i2c_address").number(0, max_i2c_address);
            if (!i2c_clients_.emplace(number, address).second)
                bus->fail("I2C bus {} already has a chip at address {:#04x}", number, address);
            const Setting* node = entity.take_optional("firmware_node");
            identity.i2c = {number, address, node ? read_firmware_node(*node) : ""};
        }
        return identity;
    }

    Entity& find_entity(const Setting& where, const std::string& name) const {
        if (const auto found = entities_.find(name); found != entities_.end())
            return *found->second;
        std::vector<std::string> names;
        names.reserve(entities_.size());
        for (const auto& [key, entity] : entities_) names.push_back(key);
        where.fail("there is no entity {}{}", quote(name), suggestion(name, names));
    }

    std::pair<Entity*, s64> read_pad(const Setting& where) const {
        const std::string& text = where.text();
        const size_t colon = text.rfind(':');
        const auto index =
            colon == std::string::npos ? std::nullopt : parse_integer(text.substr(colon + 1));
        if (!index)
            where.fail("expected an entity and a pad like \"Sensor:0\", not {}", quote(text));
        return {&find_entity(where, text.substr(0, colon)), *index};
    }

    bool has_pad(const Setting& where) const {
        const auto [entity, index] = read_pad(where);
        return index >= 0 && index < std::ssize(entity->pads());
    }

    Pad& find_pad(const Setting& where) const {
        const auto [entity, index] = read_pad(where);
        if (!has_pad(where))
            where.fail("{} has no pad {}; it has {} pads, numbered from 0", quote(entity->name()),
                       index, entity->pads().size());
        return entity->pads()[static_cast<size_t>(index)];
    }

    static void check_direction(const Setting& where, const std::string& link, const Pad& pad,
                                bool sink) {
        if (pad.is_sink() == sink) return;
        const char* needed = sink ? "sink" : "source";
        const auto& pads = pad.entity->pads();
        const auto other = std::ranges::find(pads, sink, &Pad::is_sink);
        where.fail("link {}: pad {} of {} is a {}; {}", link, pad.index, quote(pad.entity->name()),
                   sink ? "source" : "sink",
                   other == pads.end() ? fmt::format("it has no {}", needed)
                                       : fmt::format("its {} is pad {}", needed, other->index));
    }

    Device& device_;
    std::map<std::string, Entity*> entities_;
    std::set<std::pair<const Pad*, const Pad*>> linked_;
    std::set<std::pair<u32, u32>> i2c_clients_;  // bus and address
};

}  // namespace

std::shared_ptr<Device> build_device(Setting board, Host& host) {
    const Setting& version = board.take("version");
    if (version.integer() != format_version)
        version.fail("this release reads boards of version {}, not {}", format_version,
                     version.integer());

    auto device = std::make_shared<Device>(host, read_info(board));
    device->set_extension(std::make_unique<Contexts>(*device));
    GraphBuilder graph(*device);
    for (Setting& entity : board.take("entities").items()) graph.add_entity(entity);
    for (Setting& entity : board.take("entities").items()) graph.merge_controls(entity);
    for (Setting& link : board.take_items("links")) graph.add_link(link);
    read_media_node(board, device->nodes().front());
    board.reject_unknown_keys();
    device->complete();
    for (Setting& entity : board.take("entities").items()) graph.set_up(entity);
    return device;
}

}  // namespace subdevsim
