#include "drivers/core/controls/control_ioctls.hpp"

#include "drivers/base/text.hpp"
#include "drivers/core/controls/control_batch.hpp"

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

void query_menu(const ControlSet& controls, v4l2_querymenu& arg) {
    const u32 id = arg.id;
    const u32 index = arg.index;
    const Control& control = find_control(controls, id);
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

void get_control(const ControlSet& controls, v4l2_control& arg) {
    const Control& control = find_int_control(controls, arg.id);
    check_readable(control);
    arg.value = static_cast<s32>(control.value());
}

void set_control(const ControlSet& controls, v4l2_control& arg, const void* origin) {
    Control& control = find_int_control(controls, arg.id);
    check_settable(control, false);
    Bytes value(sizeof arg.value);
    std::memcpy(value.data(), &arg.value, value.size());
    value = control.validated(std::move(value));
    check_settable(control, true);
    control.store(std::move(value), origin);
    arg.value = static_cast<s32>(control.value());
}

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

bool handle_control_ioctl(Ioctl& ioctl, const ControlSet& controls, const void* origin) {
    switch (ioctl.request()) {
    case VIDIOC_QUERYCTRL: {
        auto& arg = ioctl.argument<v4l2_queryctrl>();
        arg = narrowed(query_control(controls, arg.id));
        return true;
    }
    case VIDIOC_QUERY_EXT_CTRL: {
        auto& arg = ioctl.argument<v4l2_query_ext_ctrl>();
        arg = query_control(controls, arg.id);
        return true;
    }
    case VIDIOC_QUERYMENU:
        query_menu(controls, ioctl.argument<v4l2_querymenu>());
        return true;
    case VIDIOC_G_CTRL:
        get_control(controls, ioctl.argument<v4l2_control>());
        return true;
    case VIDIOC_S_CTRL:
        set_control(controls, ioctl.argument<v4l2_control>(), origin);
        return true;
    case VIDIOC_G_EXT_CTRLS:
        ControlBatch(ioctl, controls).get();
        return true;
    case VIDIOC_TRY_EXT_CTRLS:
        ControlBatch(ioctl, controls).try_values();
        return true;
    case VIDIOC_S_EXT_CTRLS:
        ControlBatch(ioctl, controls).set(origin);
        return true;
    default:
        return false;
    }
}

}  // namespace subdevsim
