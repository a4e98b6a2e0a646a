#include "drivers/settings/control_settings.hpp"

#include "drivers/settings/control_values.hpp"
#include "drivers/settings/control_words.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/controls.hpp"

namespace subdevsim {
namespace {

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

// A compound type that has no name here is given by its number, and its bytes mean nothing to us.
u32 read_control_type(const Setting& type) {
    if (!parse_integer(type.text())) return type.choice(control_type_names, "control type").value;
    return type.number(V4L2_CTRL_TYPE_U32 + 1, 0xffff);
}

ControlSpec custom_spec(Setting& control, const Setting& id, const ControlSet& controls) {
    ControlSpec spec{id.number(0x10001, V4L2_CID_PRIVATE_BASE - 1),
                     read_short_label(control.take("name")),
                     read_control_type(control.take("type"))};
    const u32 heading = class_heading_id(spec.id);
    if ((spec.type == V4L2_CTRL_TYPE_CTRL_CLASS) != (spec.id == heading))
        id.fail("the id of a class, and only that, ends in 0001");
    if (spec.id != heading && !uapi::find_standard_control(heading) && !controls.find(heading))
        id.fail("this id needs an earlier control of type class, with id {:#010x}", heading);
    return spec;
}

// Real drivers report ranges that contradict themselves, and a clone has to repeat them.
bool is_unchecked(Setting& control) {
    return control.take_boolean("unchecked", false);
}

ControlRange read_range(Setting& control, s64 lowest, s64 highest) {
    if (!is_unchecked(control)) return read_control_range(control, lowest, highest);
    const s64 min = control.take("min").integer(lowest, highest);
    return {min, control.take("max").integer(min, highest),
            static_cast<u64>(control.take("step").integer(0)),
            control.take("default").integer(lowest, highest)};
}

void read_menu(Setting& control, ControlSpec& spec) {
    const Setting* items =
        spec.menu.empty() ? &control.take("menu") : control.take_optional("menu");
    if (items) {
        spec.menu.clear();
        for (const Setting& item : items->items()) {
            const bool is_label = spec.type == V4L2_CTRL_TYPE_MENU;
            spec.menu.push_back(is_label ? read_short_label(item) : item.text());
            if (!is_label) spec.integer_menu.push_back(item.text().empty() ? 0 : item.integer());
        }
    }
    const s64 last = std::ssize(spec.menu) - 1;
    if (last < 0) control.fail("a menu needs an item");
    const Setting* initial = control.take_optional("default");
    const s64 first = control.take_number("min", 0, 0, static_cast<u32>(last));
    const bool unchecked = is_unchecked(control);
    spec.range = {first, last, 1, initial ? initial->integer(unchecked ? 0 : first, last) : first};
    if (!unchecked && spec.menu[static_cast<size_t>(spec.range.initial)].empty())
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
    case V4L2_CTRL_TYPE_AREA:
        spec.initial_element = read_area_bytes(control.take("default"));
        return;
    case V4L2_CTRL_TYPE_BOOLEAN: {
        const Setting* initial = control.take_optional("default");
        const bool on = initial && (parse_integer(initial->text()) ? initial->number(0, 1)
                                                                   : initial->boolean());
        spec.range = {0, 1, 1, on};
        return;
    }
    case V4L2_CTRL_TYPE_BITMASK:
        spec.range = {0, control.take("max").number(is_unchecked(control) ? 0 : 1), 0,
                      control.take_number("default", 0)};
        if (spec.range.initial & ~spec.range.max && !is_unchecked(control))
            control.take("default").fail("it has bits that max lacks");
        return;
    case V4L2_CTRL_TYPE_INTEGER:
        spec.range = read_range(control, INT32_MIN, INT32_MAX);
        return;
    case V4L2_CTRL_TYPE_INTEGER64:
        spec.range = read_range(control, INT64_MIN, INT64_MAX);
        return;
    case V4L2_CTRL_TYPE_U8:
        spec.range = read_range(control, 0, UINT8_MAX);
        return;
    case V4L2_CTRL_TYPE_U16:
        spec.range = read_range(control, 0, UINT16_MAX);
        return;
    case V4L2_CTRL_TYPE_U32:
        spec.range = read_range(control, 0, UINT32_MAX);
        return;
    default:
        spec.range = {0, 0, 0, 0};
        spec.initial_element = read_structure_bytes(control.take("default"));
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
            spec.flags |= flags->flags(control_flag_names, "control flag");
        const bool is_dynamic = (spec.flags & V4L2_CTRL_FLAG_DYNAMIC_ARRAY) != 0;
        if (is_dynamic && spec.dims.size() != 1)
            setting.take("flags").fail("a dynamic array has one dimension");

        Control& control = controls.add(std::move(spec));
        bytes += control.bytes().size() * (is_dynamic ? control.spec().dims.front() : 1);
        if (const Setting* value = setting.take_optional("value"))
            read_present_value(*value, control, is_unchecked(setting));
        if (bytes > max_entity_control_bytes)
            setting.fail("an entity's controls hold at most {} bytes", max_entity_control_bytes);
        if (Setting* condition = setting.take_optional("active_when"))
            read_activation(*condition, control, controls);
    }
}

}  // namespace subdevsim
