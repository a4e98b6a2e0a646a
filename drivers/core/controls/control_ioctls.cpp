#include "drivers/core/controls/control_ioctls.hpp"

#include "drivers/base/text.hpp"
#include "drivers/core/call/ioctl_handler.hpp"
#include "drivers/core/controls/control_batch.hpp"
#include "drivers/core/controls/control_printers.hpp"
#include "drivers/core/v4l2/v4l2_file.hpp"

namespace subdevsim {
namespace {

const Control& next_control(const ControlSet& controls, u32 id) {
    const auto& all = controls.all();
    for (auto entry = all.upper_bound(id & V4L2_CTRL_ID_MASK); entry != all.end(); ++entry) {
        const Control& control = *entry->second;
        if (id & (control.is_compound() ? V4L2_CTRL_FLAG_NEXT_COMPOUND : V4L2_CTRL_FLAG_NEXT_CTRL))
            return control;
    }
    refuse(EINVAL, "there is no further control");
}

v4l2_query_ext_ctrl query_control(const ControlSet& controls, u32 id) {
    const bool next = (id & (V4L2_CTRL_FLAG_NEXT_CTRL | V4L2_CTRL_FLAG_NEXT_COMPOUND)) != 0;
    const Control& control = next ? next_control(controls, id) : find_control(controls, id);
    const ControlSpec& spec = control.spec();
    v4l2_query_ext_ctrl out{};
    out.id = (id & V4L2_CTRL_ID_MASK) >= V4L2_CID_PRIVATE_BASE ? id & V4L2_CTRL_ID_MASK : spec.id;
    out.type = spec.type;
    copy_text(out.name, spec.name);
    out.minimum = spec.range.min;
    out.maximum = spec.range.max;
    out.step = spec.range.step;
    out.default_value = spec.range.initial;
    out.flags = control.flags();
    out.elem_size = control.element_size();
    out.elems = control.elements();
    out.nr_of_dims = static_cast<u32>(spec.dims.size());
    std::ranges::copy(spec.dims, out.dims);
    return out;
}

v4l2_queryctrl narrowed(const v4l2_query_ext_ctrl& wide) {
    v4l2_queryctrl out{};
    out.id = wide.id;
    out.type = wide.type;
    out.flags = wide.flags;
    copy_text(out.name, wide.name);
    if (wide.type == V4L2_CTRL_TYPE_INTEGER64 || wide.type >= V4L2_CTRL_COMPOUND_TYPES) return out;
    out.minimum = static_cast<s32>(wide.minimum);
    out.maximum = static_cast<s32>(wide.maximum);
    out.step = static_cast<s32>(wide.step);
    out.default_value = static_cast<s32>(wide.default_value);
    return out;
}

void query_narrow_control(const Entity& entity, v4l2_queryctrl& arg) {
    arg = narrowed(query_control(entity.controls(), arg.id));
}

void query_ext_control(const Entity& entity, v4l2_query_ext_ctrl& arg) {
    arg = query_control(entity.controls(), arg.id);
}

void query_menu(const Entity& entity, v4l2_querymenu& arg) {
    const u32 id = arg.id;
    const u32 index = arg.index;
    const Control& control = find_control(entity.controls(), id);
    if (!control.has_menu_item(index))
        refuse(EINVAL, "{} has no menu item {}", quote(control.spec().name), index);
    clear(arg);
    arg.id = id;
    arg.index = index;
    if (control.spec().type == V4L2_CTRL_TYPE_MENU)
        control.spec().menu[index].copy(reinterpret_cast<char*>(arg.name), sizeof arg.name - 1);
    else
        arg.value = control.spec().integer_menu[index];
}

Control& find_int_control(const ControlSet& controls, u32 id) {
    Control& control = find_control(controls, id);
    if (!control.is_int())
        refuse(EINVAL, "{} needs the extended control ioctls", quote(control.spec().name));
    return control;
}

void get_control(const Entity& entity, v4l2_control& arg) {
    const Control& control = find_int_control(entity.controls(), arg.id);
    check_readable(control);
    arg.value = static_cast<s32>(control.value());
}

void set_control(const V4l2File& file, v4l2_control& arg) {
    Control& control = find_int_control(file.entity().controls(), arg.id);
    check_settable(control, false);
    check_manual(control);
    Bytes value(sizeof arg.value);
    std::memcpy(value.data(), &arg.value, value.size());
    value = control.validated(std::move(value));
    check_settable(control, true);
    control.store(std::move(value), &file);
    arg.value = static_cast<s32>(control.value());
}

void get_controls(const Entity& entity, Ioctl& ioctl) {
    ControlBatch(ioctl, entity.controls()).get();
}

void try_controls(const Entity& entity, Ioctl& ioctl) {
    ControlBatch(ioctl, entity.controls()).try_values();
}

void set_controls(const V4l2File& file, Ioctl& ioctl) {
    ControlBatch(ioctl, file.entity().controls()).set(&file);
}

bool has_controls(const Entity& entity) {
    return !entity.controls().empty();
}

constexpr NestedArray control_array{offsetof(v4l2_ext_controls, controls),
                                    offsetof(v4l2_ext_controls, count), sizeof(v4l2_ext_control),
                                    V4L2_CID_MAX_CTRLS, EINVAL};

}  // namespace

Control& find_control(const ControlSet& controls, u32 id) {
    id &= V4L2_CTRL_ID_MASK;
    if (Control* control = controls.find(id)) return *control;
    // Old programs count a driver's own user controls from V4L2_CID_PRIVATE_BASE.
    u32 alias = V4L2_CID_PRIVATE_BASE;
    for (const auto& [real_id, control] : controls.all())
        if (V4L2_CTRL_ID2WHICH(real_id) == V4L2_CTRL_CLASS_USER && V4L2_CTRL_DRIVER_PRIV(real_id) &&
            control->is_int() && alias++ == id)
            return *control;
    refuse(EINVAL, "there is no control {:#010x}", id);
}

const IoctlTable& control_ioctls() {
    // clang-format off
    static const IoctlTable table(IoctlNodes::v4l2, {
        {NAMED_IOCTL(VIDIOC_QUERYCTRL), handler<query_narrow_control>, print_queryctrl,
            has_controls},
        {NAMED_IOCTL(VIDIOC_QUERY_EXT_CTRL), handler<query_ext_control>, print_query_ext_ctrl,
            has_controls},
        {NAMED_IOCTL(VIDIOC_QUERYMENU), handler<query_menu>, print_querymenu, has_controls},
        {NAMED_IOCTL(VIDIOC_G_CTRL), handler<get_control>, print_control, has_controls},
        {NAMED_IOCTL(VIDIOC_S_CTRL), handler<set_control>, print_control, has_controls,
            IoctlRow::needs_priority},
        {NAMED_IOCTL(VIDIOC_G_EXT_CTRLS), handler<get_controls>, print_ext_controls, has_controls,
            IoctlRow::copies_out_on_error, &control_array},
        {NAMED_IOCTL(VIDIOC_TRY_EXT_CTRLS), handler<try_controls>, print_ext_controls,
            has_controls, IoctlRow::copies_out_on_error, &control_array},
        {NAMED_IOCTL(VIDIOC_S_EXT_CTRLS), handler<set_controls>, print_ext_controls, has_controls,
            IoctlRow::copies_out_on_error | IoctlRow::needs_priority, &control_array},
    });
    // clang-format on
    return table;
}

}  // namespace subdevsim
