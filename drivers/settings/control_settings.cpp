#include "drivers/settings/control_settings.hpp"

#include "drivers/settings/setting_values.hpp"
#include "uapi/controls.hpp"

namespace subdevsim {
namespace {

constexpr u64 max_control_bytes = 64 << 10;
constexpr u64 max_entity_control_bytes = 256 << 10;

constexpr Named<u32> control_types[] = {{"integer", V4L2_CTRL_TYPE_INTEGER},
                                        {"integer64", V4L2_CTRL_TYPE_INTEGER64},
                                        {"boolean", V4L2_CTRL_TYPE_BOOLEAN},
                                        {"menu", V4L2_CTRL_TYPE_MENU},
                                        {"integer-menu", V4L2_CTRL_TYPE_INTEGER_MENU},
                                        {"bitmask", V4L2_CTRL_TYPE_BITMASK},
                                        {"button", V4L2_CTRL_TYPE_BUTTON},
                                        {"string", V4L2_CTRL_TYPE_STRING},
                                        {"area", V4L2_CTRL_TYPE_AREA},
                                        {"u8", V4L2_CTRL_TYPE_U8},
                                        {"u16", V4L2_CTRL_TYPE_U16},
                                        {"u32", V4L2_CTRL_TYPE_U32},
                                        {"class", V4L2_CTRL_TYPE_CTRL_CLASS}};

constexpr Named<u32> control_flags[] = {{"read-only", V4L2_CTRL_FLAG_READ_ONLY},
                                        {"write-only", V4L2_CTRL_FLAG_WRITE_ONLY},
                                        {"volatile", V4L2_CTRL_FLAG_VOLATILE},
                                        {"inactive", V4L2_CTRL_FLAG_INACTIVE},
                                        {"grabbed", V4L2_CTRL_FLAG_GRABBED},
                                        {"modify-layout", V4L2_CTRL_FLAG_MODIFY_LAYOUT},
                                        {"slider", V4L2_CTRL_FLAG_SLIDER},
                                        {"update", V4L2_CTRL_FLAG_UPDATE},
                                        {"execute-on-write", V4L2_CTRL_FLAG_EXECUTE_ON_WRITE}};

// "White Balance, Automatic" is white_balance_automatic, as in v4l2-ctl.
std::string control_key(std::string_view name) {
    std::string key;
    for (const char c : lowercase(name)) {
        if (std::isalnum(static_cast<u8>(c)))
            key += c;
        else if (!key.empty() && key.back() != '_')
            key += '_';
    }
    if (key.ends_with('_')) key.pop_back();
    return key;
}

std::string short_label(const Setting& setting) {
    if (setting.text().size() > 31)
        setting.fail("{} is longer than 31 bytes", quote(setting.text()));
    return setting.text();
}

ControlSpec standard_spec(const Setting& name) {
    std::string key = control_key(name.text());
    if (key.starts_with("v4l2_cid_")) key.erase(0, std::string_view("v4l2_cid_").size());
    std::vector<std::string> keys;
    for (const auto& known : uapi::standard_controls()) {
        keys.push_back(control_key(known.name));
        if (key == keys.back() || key == lowercase(known.symbol))
            return ControlSpec::standard(known.id);
    }
    name.fail("{} is no standard control (a custom one needs an id and a type){}",
              quote(name.text()), suggestion(key, keys));
}

ControlSpec custom_spec(Setting& control, const Setting& id, const ControlSet& controls) {
    ControlSpec spec{id.number(0x10001, V4L2_CID_PRIVATE_BASE - 1),
                     short_label(control.take("name")),
                     control.take("type").choice(control_types, "control type").value};
    const u32 heading = class_heading_id(spec.id);
    if ((spec.type == V4L2_CTRL_TYPE_CTRL_CLASS) != (spec.id == heading))
        id.fail("the id of a class, and only that, ends in 0001");
    if (spec.id != heading && !uapi::find_standard_control(heading) && !controls.find(heading))
        id.fail("this id needs an earlier control of type class, with id {:#010x}", heading);
    return spec;
}

void read_menu(Setting& control, ControlSpec& spec) {
    const Setting* items =
        spec.menu.empty() ? &control.take("menu") : control.take_optional("menu");
    if (items) {
        spec.menu.clear();
        for (const Setting& item : items->items()) {
            if (spec.type == V4L2_CTRL_TYPE_MENU)
                spec.menu.push_back(short_label(item));
            else
                spec.integer_menu.push_back(item.integer());
        }
    }
    const s64 last = std::ssize(spec.menu) + std::ssize(spec.integer_menu) - 1;
    if (last < 0) control.fail("a menu needs an item");
    const Setting* initial = control.take_optional("default");
    spec.range = {0, last, 1, initial ? initial->integer(0, last) : 0};
    if (!spec.menu.empty() && spec.menu[static_cast<size_t>(spec.range.initial)].empty())
        control.fail("the default is an empty menu item");
}

void read_string(Setting& control, ControlSpec& spec) {
    const u32 max = control.take("max").number(1, max_control_bytes - 1);
    const u32 min = control.take_number("min", 0, 0, max);
    const u32 step = control.take_number("step", 1, 1, max);
    spec.range = {min, max, step, 0};
    const std::string text = control.take_text("default", std::string(min, ' '));
    if (text.size() < min || text.size() > max || (text.size() - min) % step ||
        text.find('\0') < text.size())
        control.take("default").fail("the string must have {} to {} bytes, in steps of {}", min,
                                     max, step);
    spec.initial_element.assign(text.begin(), text.end());
}

void read_values(Setting& control, ControlSpec& spec) {
    switch (spec.type) {
    case V4L2_CTRL_TYPE_BUTTON:
    case V4L2_CTRL_TYPE_CTRL_CLASS:
        return;
    case V4L2_CTRL_TYPE_MENU:
    case V4L2_CTRL_TYPE_INTEGER_MENU:
        return read_menu(control, spec);
    case V4L2_CTRL_TYPE_STRING:
        return read_string(control, spec);
    case V4L2_CTRL_TYPE_AREA: {
        const Size size = read_size(control.take("default"));
        const auto* bytes = reinterpret_cast<const u8*>(&size);
        spec.initial_element.assign(bytes, bytes + sizeof(v4l2_area));
        return;
    }
    case V4L2_CTRL_TYPE_BOOLEAN: {
        const Setting* initial = control.take_optional("default");
        const bool on = initial && (parse_integer(initial->text()) ? initial->number(0, 1)
                                                                   : initial->boolean());
        spec.range = {0, 1, 1, on};
        return;
    }
    case V4L2_CTRL_TYPE_BITMASK:
        spec.range = {0, control.take("max").number(1), 0, control.take_number("default", 0)};
        if (spec.range.initial & ~spec.range.max)
            control.take("default").fail("it has bits that max lacks");
        return;
    case V4L2_CTRL_TYPE_INTEGER:
        spec.range = read_control_range(control, INT32_MIN, INT32_MAX);
        return;
    case V4L2_CTRL_TYPE_INTEGER64:
        spec.range = read_control_range(control, INT64_MIN, INT64_MAX);
        return;
    default:
        spec.range = read_control_range(control, 0,
                                        spec.type == V4L2_CTRL_TYPE_U8    ? UINT8_MAX
                                        : spec.type == V4L2_CTRL_TYPE_U16 ? UINT16_MAX
                                                                          : UINT32_MAX);
    }
}

void read_dimensions(Setting& control, ControlSpec& spec) {
    u64 bytes = Control(spec).element_size();
    for (const Setting& length : control.take_items("dims")) {
        if (spec.type == V4L2_CTRL_TYPE_BUTTON || spec.type == V4L2_CTRL_TYPE_CTRL_CLASS)
            length.fail("this type cannot be an array");
        spec.dims.push_back(length.number(1));
        bytes *= spec.dims.back();
        if (spec.dims.size() > V4L2_CTRL_MAX_DIMS || bytes > max_control_bytes)
            length.fail("an array has at most {} dimensions and {} bytes", V4L2_CTRL_MAX_DIMS,
                        max_control_bytes);
    }
}

// As a manual exposure is inactive while the automatic one is on.
void read_activation(Setting& condition, Control& control, ControlSet& controls) {
    const Setting& name = condition.take("control");
    const s64 value = condition.take("value").integer();
    std::vector<std::string> keys;
    for (const auto& [id, other] : controls.all()) {
        if (!other->is_int()) continue;
        keys.push_back(control_key(other->spec().name));
        if (keys.back() != control_key(name.text())) continue;
        controls.follow(*other, [&control, &master = *other, value] {
            control.set_flag(V4L2_CTRL_FLAG_INACTIVE, master.value() != value);
        });
        return;
    }
    name.fail("there is no earlier control {}{}", quote(name.text()),
              suggestion(name.text(), keys));
}

}  // namespace

ControlRange read_control_range(Setting& control, s64 lowest, s64 highest) {
    ControlRange range;
    const Setting* min = control.take_optional("min");
    const Setting* step = control.take_optional("step");
    const Setting* initial = control.take_optional("default");
    range.min = min ? min->integer(lowest, highest) : std::max<s64>(lowest, 0);
    range.max = control.take("max").integer(range.min, highest);
    range.step = step ? static_cast<u64>(step->integer(1, highest)) : 1;
    range.initial = initial ? initial->integer(range.min, range.max) : range.min;
    for (const s64 value : {range.max, range.initial})
        if (step && (static_cast<u64>(value) - static_cast<u64>(range.min)) % range.step)
            step->fail("steps of {} from {} do not reach {}", range.step, range.min, value);
    return range;
}

void read_controls(Setting& entity, ControlSet& controls) {
    u64 bytes = 0;
    for (Setting& setting : entity.take_items("controls")) {
        const Setting* id = setting.take_optional("id");
        ControlSpec spec =
            id ? custom_spec(setting, *id, controls) : standard_spec(setting.take("name"));
        if (const Control* other = controls.find(spec.id))
            setting.fail("the entity already has this control, as {}", quote(other->spec().name));
        read_values(setting, spec);
        read_dimensions(setting, spec);
        if (const Setting* flags = setting.take_optional("flags"))
            spec.flags |= flags->flags(control_flags, "control flag");

        Control& control = controls.add(std::move(spec));
        bytes += control.bytes().size();
        if (bytes > max_entity_control_bytes)
            setting.fail("an entity's controls hold at most {} bytes", max_entity_control_bytes);
        if (Setting* condition = setting.take_optional("active_when"))
            read_activation(*condition, control, controls);
    }
}

}  // namespace subdevsim
