#include "drivers/core/controls/control_printers.hpp"

#include "drivers/core/media/entity.hpp"

namespace subdevsim {
namespace {

// Shows the name of the control, and returns it, if the entity has one with this id.
const Control* print_control_name(FieldSink& out, const Entity* entity, u32 id) {
    const Control* control = entity ? entity->controls().find(id) : nullptr;
    if (control) out.text("name", control->spec().name);
    return control;
}

}  // namespace

void print_queryctrl(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_queryctrl>();
    out.number("id", arg.id);
    out.characters("name", arg.name);
    out.number("type", arg.type);
    out.number("minimum", arg.minimum);
    out.number("maximum", arg.maximum);
    out.number("step", static_cast<u32>(arg.step));
    out.number("default_value", arg.default_value);
    out.number("flags", arg.flags);
}

void print_query_ext_ctrl(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_query_ext_ctrl>();
    out.number("id", arg.id);
    out.characters("name", arg.name);
    out.number("type", arg.type);
    out.number("minimum", arg.minimum);
    out.number("maximum", arg.maximum);
    out.number("step", arg.step);
    out.number("default_value", arg.default_value);
    out.number("flags", arg.flags);
    out.number("elem_size", arg.elem_size);
    out.number("elems", arg.elems);
}

void print_querymenu(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_querymenu>();
    out.number("id", arg.id);
    out.number("index", arg.index);
}

void print_control(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_control>();
    out.number("id", arg.id);
    out.number("value", arg.value);
    print_control_name(out, argument.entity, arg.id);
}

void print_ext_controls(FieldSink& out, const PrintedArgument& argument) {
    const auto arg = argument.as<v4l2_ext_controls>();
    out.number("which", arg.which);
    out.number("count", arg.count);
    out.number("error_idx", arg.error_idx);
    const auto entries = argument.items<v4l2_ext_control>();
    out.list("controls", entries.size(), [&](FieldSink& item, size_t index) {
        const v4l2_ext_control& entry = entries[index];
        item.number("id", entry.id);
        const Control* control = print_control_name(item, argument.entity, entry.id);
        if (control && control->has_payload())
            item.number("size", entry.size);
        else if (control && !control->is_int())
            item.number("value", entry.value64);
        else
            item.number("value", entry.value);
    });
}

}  // namespace subdevsim
