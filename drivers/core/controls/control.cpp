#include "drivers/core/controls/control.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "drivers/base/refusal.hpp"
#include "drivers/base/text.hpp"
#include "uapi/controls.hpp"

namespace subdevsim {
namespace {

s64 round_to_range(s64 value, const ControlRange& range) {
    // Unsigned offsets, as a 64-bit range may be wider than s64.
    const u64 span = static_cast<u64>(range.max) - static_cast<u64>(range.min);
    const u64 offset =
        static_cast<u64>(std::clamp(value, range.min, range.max)) - static_cast<u64>(range.min);
    const u64 step = std::max<u64>(range.step, 1);
    const u64 nudged = offset + std::min(step / 2, span - offset);
    return static_cast<s64>(static_cast<u64>(range.min) + nudged / step * step);
}

// An area, or a codec's parameters.
bool is_structure(u32 type) {
    return type > V4L2_CTRL_TYPE_U32;
}

}  // namespace

ControlSpec ControlSpec::standard(u32 id, ControlRange range) {
    const uapi::StandardControl& known = *uapi::find_standard_control(id);
    ControlSpec spec{id, std::string(known.name), known.type, known.flags, range};
    if (known.type == V4L2_CTRL_TYPE_BOOLEAN) spec.range = {0, 1, 1, range.initial};
    if (known.menu.empty()) return spec;
    const auto items = split(known.menu, '|');
    return std::move(spec).with_menu({items.begin(), items.end()});
}

ControlSpec&& ControlSpec::with_flags(u32 more) && {
    flags |= more;
    return std::move(*this);
}

ControlSpec&& ControlSpec::with_menu(std::vector<std::string> items) && {
    menu = std::move(items);
    range = {0, std::ssize(menu) - 1, 1, range.initial};
    return std::move(*this);
}

ControlSpec&& ControlSpec::with_integer_menu(std::vector<s64> items) && {
    integer_menu = std::move(items);
    range = {0, std::ssize(integer_menu) - 1, 1, range.initial};
    return std::move(*this);
}

Control::Control(ControlSpec spec) : spec_(std::move(spec)) {
    switch (spec_.type) {
    case V4L2_CTRL_TYPE_BUTTON:
        spec_.flags |= V4L2_CTRL_FLAG_WRITE_ONLY | V4L2_CTRL_FLAG_EXECUTE_ON_WRITE;
        spec_.range = {0, 0, 0, 0};
        break;
    case V4L2_CTRL_TYPE_CTRL_CLASS:
        spec_.flags |= V4L2_CTRL_FLAG_WRITE_ONLY | V4L2_CTRL_FLAG_READ_ONLY;
        [[fallthrough]];
    case V4L2_CTRL_TYPE_AREA:
        spec_.range = {0, 0, 0, 0};
        break;
    case V4L2_CTRL_TYPE_BITMASK:
        spec_.range.step = 0;
        break;
    default:
        break;
    }
    value_ = default_bytes();
}

u32 Control::flags() const {
    return spec_.flags | (has_payload() ? V4L2_CTRL_FLAG_HAS_PAYLOAD : 0U);
}

u32 Control::element_size() const {
    switch (spec_.type) {
    case V4L2_CTRL_TYPE_U8:
        return 1;
    case V4L2_CTRL_TYPE_U16:
        return 2;
    case V4L2_CTRL_TYPE_INTEGER64:
    case V4L2_CTRL_TYPE_AREA:
        return 8;
    case V4L2_CTRL_TYPE_STRING:
        return static_cast<u32>(spec_.range.max) + 1;
    default:
        return is_structure(spec_.type) ? static_cast<u32>(spec_.initial_element.size()) : 4;
    }
}

u32 Control::elements() const {
    if (spec_.flags & V4L2_CTRL_FLAG_DYNAMIC_ARRAY)
        return std::max(static_cast<u32>(value_.size()) / element_size(), 1U);
    u32 count = 1;
    for (const u32 length : spec_.dims) count *= length;
    return count;
}

bool Control::has_menu_item(s64 index) const {
    if (index < spec_.range.min || index > spec_.range.max) return false;
    // An integer menu has labels only to mark its holes.
    if (spec_.menu.empty()) return spec_.type == V4L2_CTRL_TYPE_INTEGER_MENU;
    return !spec_.menu[static_cast<size_t>(index)].empty();
}

s64 Control::element_of(const Bytes& bytes, u32 index) const {
    const auto load = [&]<class T>(T value) {
        std::memcpy(&value, &bytes[index * sizeof value], sizeof value);
        return s64{value};
    };
    switch (spec_.type) {
    case V4L2_CTRL_TYPE_U8:
        return load(u8{});
    case V4L2_CTRL_TYPE_U16:
        return load(u16{});
    case V4L2_CTRL_TYPE_U32:
    case V4L2_CTRL_TYPE_BITMASK:
        return load(u32{});
    case V4L2_CTRL_TYPE_INTEGER64:
        return load(s64{});
    default:
        return load(s32{});
    }
}

void Control::put_element(Bytes& bytes, u32 index, s64 value) const {
    static_assert(std::endian::native == std::endian::little);
    std::memcpy(&bytes[index * element_size()], &value, element_size());
}

Bytes Control::default_bytes() const {
    Bytes bytes(elements() * element_size());
    for (u32 i = 0; i < elements(); ++i) {
        if (spec_.type == V4L2_CTRL_TYPE_STRING || is_structure(spec_.type))
            std::ranges::copy(spec_.initial_element, &bytes[i * element_size()]);
        else
            put_element(bytes, i, spec_.range.initial);
    }
    return bytes;
}

s64 Control::validated_number(s64 value) const {
    switch (spec_.type) {
    case V4L2_CTRL_TYPE_BOOLEAN:
        return value != 0;
    case V4L2_CTRL_TYPE_MENU:
    case V4L2_CTRL_TYPE_INTEGER_MENU:
        if (has_menu_item(value)) return value;
        refuse(value < spec_.range.min || value > spec_.range.max ? ERANGE : EINVAL,
               "menu {} has no item {}", quote(spec_.name), value);
    case V4L2_CTRL_TYPE_BITMASK:
        return value & spec_.range.max;
    case V4L2_CTRL_TYPE_BUTTON:
    case V4L2_CTRL_TYPE_CTRL_CLASS:
        return 0;
    default:
        return round_to_range(value, spec_.range);
    }
}

void Control::validate_compound(std::span<u8> element) const {
    if (spec_.type == V4L2_CTRL_TYPE_AREA) {
        v4l2_area area{};
        std::memcpy(&area, element.data(), sizeof area);
        if (!area.width || !area.height)
            refuse(EINVAL, "area {} cannot be empty", quote(spec_.name));
        return;
    }
    if (is_structure(spec_.type)) return;
    const auto end = std::ranges::find(element, 0);
    const s64 length = end - element.begin();
    const ControlRange& range = spec_.range;
    if (length < range.min || length > range.max ||
        static_cast<u64>(length - range.min) % range.step)
        refuse(ERANGE, "string {} takes {} to {} bytes in steps of {}", quote(spec_.name),
               range.min, range.max, range.step);
    std::fill(end, element.end(), 0);  // so that equal strings compare equal
}

Bytes Control::validated(Bytes value) const {
    for (u32 i = 0; i < value.size() / element_size(); ++i) {
        if (spec_.type == V4L2_CTRL_TYPE_STRING || is_structure(spec_.type))
            validate_compound(std::span(value).subspan(i * element_size(), element_size()));
        else
            put_element(value, i, validated_number(element_of(value, i)));
    }
    return value;
}

void Control::store(Bytes value, const void* origin, u32 other_changes) {
    // A volatile control is the hardware's to change, so a client's write leaves no trace, and the
    // driver's sends no event.
    if (has_flag(V4L2_CTRL_FLAG_VOLATILE) && !origin) value_ = value;
    const bool takes_effect = !has_flag(V4L2_CTRL_FLAG_VOLATILE) &&
                              (has_flag(V4L2_CTRL_FLAG_EXECUTE_ON_WRITE) || value != value_);
    if (takes_effect) value_ = std::move(value);
    const u32 changes = other_changes | (takes_effect ? V4L2_EVENT_CTRL_CH_VALUE : 0U);
    if (changes) changed.emit(changes, origin);
}

void Control::set(s64 value) {
    Bytes bytes = value_;
    for (u32 i = 0; i < elements(); ++i) put_element(bytes, i, validated_number(value));
    store(std::move(bytes), nullptr);
}

void Control::set_range(const ControlRange& range) {
    if (spec_.range == range) return;
    spec_.range = range;
    store(validated(value_), nullptr, V4L2_EVENT_CTRL_CH_RANGE);
}

void Control::set_flag(u32 flag, bool on) {
    if (has_flag(flag) == on) return;
    spec_.flags ^= flag;
    changed.emit(V4L2_EVENT_CTRL_CH_FLAGS, nullptr);
}

}  // namespace subdevsim
