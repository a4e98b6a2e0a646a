#include "drivers/settings/control_values.hpp"

#include <cstring>

#include "drivers/base/refusal.hpp"
#include "drivers/settings/control_words.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim {
namespace {

Bytes read_element(const Setting& setting, const Control& control) {
    const u32 type = control.spec().type;
    if (type == V4L2_CTRL_TYPE_AREA) return read_area_bytes(setting);
    Bytes bytes(control.element_size());
    if (type == V4L2_CTRL_TYPE_STRING) {
        if (setting.text().size() >= bytes.size()) setting.fail("the string is longer than max");
        std::ranges::copy(setting.text(), bytes.begin());
    } else if (type > V4L2_CTRL_TYPE_U32) {
        bytes = read_structure_bytes(setting);
        if (bytes.size() != control.element_size())
            setting.fail("expected {} bytes, as in the default", control.element_size());
    } else {
        const bool is_word = type == V4L2_CTRL_TYPE_BOOLEAN && !parse_integer(setting.text());
        const s64 number = is_word ? s64{setting.boolean()} : setting.integer();
        std::memcpy(bytes.data(), &number, bytes.size());
        const s64 span = bytes.size() < sizeof number ? s64{1} << (8 * bytes.size()) : 0;
        if (span && (number >= span || number < -span / 2))
            setting.fail("{} does not fit the control's type", number);
    }
    return bytes;
}

}  // namespace

Bytes read_area_bytes(const Setting& size) {
    const Size area = read_size(size);
    const auto* bytes = reinterpret_cast<const u8*>(&area);
    return {bytes, bytes + sizeof(v4l2_area)};
}

Bytes read_structure_bytes(const Setting& hex) {
    const std::string& text = hex.text();
    if (text.empty() || text.size() % 2 || text.size() / 2 > max_control_bytes ||
        text.find_first_not_of("0123456789abcdefABCDEF") != std::string::npos)
        hex.fail("expected 1 to {} bytes, as pairs of hexadecimal digits", max_control_bytes);
    Bytes bytes(text.size() / 2);
    for (size_t i = 0; i < bytes.size(); ++i)
        bytes[i] = static_cast<u8>(std::stoul(text.substr(2 * i, 2), nullptr, 16));
    return bytes;
}

void read_present_value(const Setting& value, Control& control, bool unchecked) {
    const ControlSpec& spec = control.spec();
    const auto items = spec.dims.empty() ? std::span(&value, 1) : value.items();
    const bool is_dynamic = control.has_flag(V4L2_CTRL_FLAG_DYNAMIC_ARRAY);
    const size_t most = is_dynamic ? spec.dims.front() : control.elements();
    if (items.size() > most || items.size() < (is_dynamic ? 1 : most))
        value.fail("expected {}{} elements", is_dynamic ? "1 to " : "", most);
    Bytes bytes;
    for (const Setting& item : items) {
        const Bytes element = read_element(item, control);
        bytes.insert(bytes.end(), element.begin(), element.end());
    }
    // Drivers use a menu's value as an index, and a string must end.
    const bool any_value = unchecked && spec.menu.empty() && spec.type != V4L2_CTRL_TYPE_STRING;
    try {
        if (!any_value && control.validated(bytes) != bytes)
            value.fail("the control's range lacks this value");
    } catch (const Refusal& refusal) {
        value.fail("{}", refusal.what());
    }
    control.store(std::move(bytes), nullptr);
}

}  // namespace subdevsim
