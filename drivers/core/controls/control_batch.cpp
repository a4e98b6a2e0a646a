#include "drivers/core/controls/control_batch.hpp"

#include "drivers/base/text.hpp"

namespace subdevsim {
namespace {

// The same control may be listed a thousand times.
constexpr size_t max_batch_payload = 4 << 20;

u64 payload_address(const v4l2_ext_control& entry) {
    return reinterpret_cast<u64>(entry.ptr);
}

Bytes number_of(const v4l2_ext_control& entry, const Control& control) {
    const s64 value = control.is_int() ? entry.value : entry.value64;
    Bytes bytes(control.element_size());
    std::memcpy(bytes.data(), &value, bytes.size());
    return bytes;
}

// A dynamic array takes as many whole elements as the client gives, but at least one.
u32 new_size(v4l2_ext_control& entry, const Control& control) {
    const u32 element = control.element_size();
    const u32 most = control.spec().dims.front() * element;
    const u32 size = entry.size / element * element;
    entry.size = std::min(size, most);
    if (size > most) refuse(ENOSPC, "{} has at most {} bytes", quote(control.spec().name), most);
    return std::max(size, element);
}

}  // namespace

void check_readable(const Control& control) {
    if (control.has_flag(V4L2_CTRL_FLAG_WRITE_ONLY))
        refuse(EACCES, "{} is write-only", quote(control.spec().name));
}

void check_settable(const Control& control, bool for_real) {
    if (control.has_flag(V4L2_CTRL_FLAG_READ_ONLY))
        refuse(EACCES, "{} is read-only", quote(control.spec().name));
    if (for_real && control.has_flag(V4L2_CTRL_FLAG_GRABBED))
        refuse(EBUSY, "{} is grabbed, and cannot change now", quote(control.spec().name));
}

void check_manual(const Control& control, std::span<const v4l2_ext_control> set_with_it) {
    const Control* master = control.master.control;
    if (!master) return;
    s64 value = master->value();
    for (const v4l2_ext_control& entry : set_with_it)
        if (entry.id == master->spec().id) value = entry.value;
    if (value != control.master.manual_value)
        refuse(EACCES, "{} can be set only while {} is {}", quote(control.spec().name),
               quote(master->spec().name), control.master.manual_value);
}

ControlBatch::ControlBatch(Ioctl& ioctl, const ControlSet& controls)
    : ioctl_(ioctl),
      set_(controls),
      arg_(ioctl.argument<v4l2_ext_controls>()),
      entries_(ioctl.array<v4l2_ext_control>()) {
    arg_.error_idx = arg_.count;
    clear(arg_.reserved);
    for (v4l2_ext_control& entry : entries_) entry.reserved2[0] = 0;
    if (arg_.which == V4L2_CTRL_WHICH_REQUEST_VAL)
        refuse(arg_.request_fd < 0 ? EINVAL : EBADR, "the device has no request API");
}

void ControlBatch::look_up(Purpose purpose) {
    if (purpose != Purpose::get && arg_.which == V4L2_CTRL_WHICH_DEF_VAL)
        refuse(EINVAL, "default values cannot be changed");
    arg_.which = static_cast<u32>(V4L2_CTRL_ID2WHICH(arg_.which));
    const bool any_class =
        arg_.which == V4L2_CTRL_WHICH_CUR_VAL || arg_.which == V4L2_CTRL_WHICH_DEF_VAL;
    if (entries_.empty() && !any_class && !set_.find(class_heading_id(arg_.which)))
        refuse(EINVAL, "there is no control of class {:#x}", arg_.which);

    size_t payload = 0;
    for (u32 i = 0; i < entries_.size(); ++i) {
        if (purpose == Purpose::try_values) arg_.error_idx = i;
        v4l2_ext_control& entry = entries_[i];
        const u32 id = entry.id & V4L2_CTRL_ID_MASK;
        Control* control = set_.find(id);
        if (!control) refuse(EINVAL, "there is no control {:#010x}", id);
        if (!any_class && V4L2_CTRL_ID2WHICH(id) != arg_.which)
            refuse(EINVAL, "control {:#010x} is not of class {:#x}", id, arg_.which);
        controls_.push_back(control);

        const bool resizes =
            control->has_flag(V4L2_CTRL_FLAG_DYNAMIC_ARRAY) && purpose != Purpose::get;
        const u32 size =
            resizes ? new_size(entry, *control) : static_cast<u32>(control->bytes().size());
        payload += size;
        if (payload > max_batch_payload) refuse(ENOMEM, "the call has too much payload");
        if (!control->is_compound()) continue;
        const bool too_small = entry.size < size;
        if (!too_small || purpose == Purpose::get) entry.size = size;
        if (too_small)
            refuse(purpose == Purpose::get ? ENOSPC : EFAULT, "{} has {} bytes",
                   quote(control->spec().name), size);
    }
}

void ControlBatch::report(u32 index, const Bytes& value) {
    v4l2_ext_control& entry = entries_[index];
    const Control& control = *controls_[index];
    if (control.is_string()) {
        const Bytes text(value.begin(), std::ranges::find(value, 0) + 1);
        if (entry.size < text.size()) {
            entry.size = control.element_size();
            refuse(ENOSPC, "{} has {} bytes", quote(control.spec().name), text.size());
        }
        ioctl_.write(payload_address(entry), text);
    } else if (control.is_compound()) {
        ioctl_.write(payload_address(entry), value);
    } else {
        std::memcpy(reinterpret_cast<u8*>(&entry) + offsetof(v4l2_ext_control, value), value.data(),
                    value.size());
    }
}

void ControlBatch::get() {
    look_up(Purpose::get);
    for (const Control* control : controls_) check_readable(*control);
    for (u32 i = 0; i < entries_.size(); ++i) {
        arg_.error_idx = i;
        const bool defaults = arg_.which == V4L2_CTRL_WHICH_DEF_VAL;
        report(i, defaults ? controls_[i]->default_bytes() : controls_[i]->bytes());
    }
}

Bytes ControlBatch::payload_of(u32 index) const {
    const v4l2_ext_control& entry = entries_[index];
    const Control& control = *controls_[index];
    if (!control.is_string()) return ioctl_.read({payload_address(entry), entry.size});

    if (entry.size == 0) refuse(ERANGE, "a string needs room for its NUL");
    const u32 size = std::min(u32{entry.size}, control.element_size());
    Bytes text = ioctl_.read({payload_address(entry), size});
    // A short buffer is cut at its last byte; a full one without a NUL is too long.
    if (size < control.element_size()) text.back() = 0;
    text.resize(control.element_size());
    return text;
}

std::vector<Bytes> ControlBatch::validated_values(Purpose purpose) {
    look_up(purpose);
    std::vector<Bytes> values(entries_.size());
    for (u32 i = 0; i < entries_.size(); ++i) {
        if (purpose == Purpose::try_values) arg_.error_idx = i;
        const Control& control = *controls_[i];
        check_settable(control, purpose == Purpose::set);
        if (purpose == Purpose::set) check_manual(control, entries_);
        if (control.has_payload()) continue;
        values[i] = control.validated(number_of(entries_[i], control));
        report(i, values[i]);
    }
    for (u32 i = 0; i < entries_.size(); ++i) {
        arg_.error_idx = i;
        if (!controls_[i]->has_payload()) continue;
        values[i] = controls_[i]->validated(payload_of(i));
        report(i, values[i]);
    }
    return values;
}

void ControlBatch::try_values() {
    validated_values(Purpose::try_values);
}

void ControlBatch::set(const void* origin) {
    std::vector<Bytes> values = validated_values(Purpose::set);
    for (u32 i = 0; i < entries_.size(); ++i) {
        Control& control = *controls_[i];
        // An earlier control of the call may have narrowed this one's range.
        Bytes value = control.validated(std::move(values[i]));
        if (!control.has_payload()) report(i, value);
        control.store(std::move(value), origin);
    }
}

}  // namespace subdevsim
