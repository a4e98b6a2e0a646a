#include "tools/snapshot/controls.hpp"

#include <optional>
#include <span>

#include "drivers/core/controls/control_set.hpp"
#include "drivers/settings/board_text.hpp"
#include "drivers/settings/control_words.hpp"
#include "uapi/controls.hpp"

namespace subdevsim::snapshot {
namespace {

constexpr s64 longest_menu = 4096;

// An automatic mode, and the manual control that it makes inactive.
struct Automatic {
    u32 manual;
    u32 master;
    s64 manual_value;
};
constexpr Automatic automatic_modes[] = {
    {V4L2_CID_EXPOSURE_ABSOLUTE, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL},
    {V4L2_CID_EXPOSURE, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL},
    {V4L2_CID_WHITE_BALANCE_TEMPERATURE, V4L2_CID_AUTO_WHITE_BALANCE, 0},
    {V4L2_CID_RED_BALANCE, V4L2_CID_AUTO_WHITE_BALANCE, 0},
    {V4L2_CID_BLUE_BALANCE, V4L2_CID_AUTO_WHITE_BALANCE, 0},
    {V4L2_CID_GAIN, V4L2_CID_AUTOGAIN, 0},
    {V4L2_CID_ANALOGUE_GAIN, V4L2_CID_AUTOGAIN, 0},
    {V4L2_CID_HUE, V4L2_CID_HUE_AUTO, 0},
    {V4L2_CID_FOCUS_ABSOLUTE, V4L2_CID_FOCUS_AUTO, 0}};

std::string element_text(u32 type, std::span<const u8> bytes) {
    const auto as = [&]<class Value>(Value value) {
        std::memcpy(&value, bytes.data(), std::min(sizeof value, bytes.size()));
        return value;
    };
    switch (type) {
    case V4L2_CTRL_TYPE_STRING:
        return quote(as_utf8({bytes.begin(), std::ranges::find(bytes, 0)}));
    case V4L2_CTRL_TYPE_AREA:
        return to_string(Size{as(v4l2_area{}).width, as(v4l2_area{}).height});
    case V4L2_CTRL_TYPE_INTEGER64:
        return std::to_string(as(s64{}));
    case V4L2_CTRL_TYPE_BITMASK:
        return fmt::format("{:#x}", as(u32{}));
    case V4L2_CTRL_TYPE_U8:
    case V4L2_CTRL_TYPE_U16:
    case V4L2_CTRL_TYPE_U32:
        return std::to_string(as(u32{}));
    default:
        if (type < V4L2_CTRL_COMPOUND_TYPES) return std::to_string(as(s32{}));
        std::string hex;
        for (const u8 byte : bytes) hex += fmt::format("{:02x}", byte);
        return '"' + hex + '"';
    }
}

// Each element as a board spells it; none if the control cannot be read.
Texts read_elements(const RealNode& node, const v4l2_query_ext_ctrl& query, u32 which) {
    const size_t size = size_t{query.elem_size} * query.elems;
    if (size == 0 || size > max_control_bytes) return {};
    const bool has_payload = (query.flags & V4L2_CTRL_FLAG_HAS_PAYLOAD) != 0;
    Bytes bytes(std::max(size, sizeof(s64)));
    v4l2_ext_control entry{};
    entry.id = query.id;
    entry.size = has_payload ? static_cast<u32>(size) : 0;
    if (has_payload) entry.ptr = bytes.data();
    v4l2_ext_controls arg{};
    arg.which = which;
    arg.count = 1;
    arg.controls = &entry;
    if (!node.ask(VIDIOC_G_EXT_CTRLS, arg)) return {};
    if (const s64 number = entry.value64; !has_payload)
        std::memcpy(bytes.data(), &number, sizeof number);

    Texts elements;
    elements.reserve(query.elems);
    for (size_t start = 0; start < size; start += query.elem_size)
        elements.push_back(
            element_text(query.type, std::span(bytes).subspan(start, query.elem_size)));
    return elements;
}

class ControlReader {
public:
    ControlReader(const RealNode& node, const v4l2_query_ext_ctrl& query, const Context& context)
        : node_(node), query_(query), context_(context), name_(text_of(query.name)) {}

    // `activation` says when the control is inactive, in place of its flag.
    std::string describe(const Keys& activation) {
        // A stream grabs controls only for as long as it runs.
        u32 flags = query_.flags & ~u32{V4L2_CTRL_FLAG_HAS_PAYLOAD | V4L2_CTRL_FLAG_GRABBED};
        if (!activation.empty()) flags &= ~u32{V4L2_CTRL_FLAG_INACTIVE};
        flags &= ~add_identity(flags);
        add_range();
        if (query_.nr_of_dims)
            keys_.add("dims",
                      list_of(std::span(query_.dims)
                                  .first(std::min<u32>(query_.nr_of_dims, V4L2_CTRL_MAX_DIMS)),
                              [](u32 length) { return std::to_string(length); }));
        add_value();
        add_flags(flags);
        if (is_odd_) keys_.add("unchecked", "true");
        return keys_.add_all(activation).item();
    }

private:
    // Returns the flags that go without saying.
    u32 add_identity(u32 flags) {
        const u32 of_type = query_.type == V4L2_CTRL_TYPE_BUTTON
                                ? V4L2_CTRL_FLAG_WRITE_ONLY | V4L2_CTRL_FLAG_EXECUTE_ON_WRITE
                            : query_.type == V4L2_CTRL_TYPE_CTRL_CLASS
                                ? V4L2_CTRL_FLAG_WRITE_ONLY | V4L2_CTRL_FLAG_READ_ONLY
                                : 0U;
        const uapi::StandardControl* known = uapi::find_standard_control(query_.id);
        if (known && known->name == name_ && known->type == query_.type &&
            (known->flags & ~flags) == 0) {
            keys_.add("name", control_key(name_));
            return of_type | known->flags;
        }
        const auto* type = std::ranges::find(control_type_names, query_.type, &Named<u32>::value);
        keys_.add("name", yaml_text(name_)).add("id", fmt::format("{:#010x}", query_.id));
        keys_.add("type", type == std::end(control_type_names) ? fmt::format("{:#x}", query_.type)
                                                               : std::string(type->name));
        return of_type;
    }

    void add_range() {
        initial_ = std::to_string(query_.default_value);
        switch (query_.type) {
        case V4L2_CTRL_TYPE_BUTTON:
        case V4L2_CTRL_TYPE_CTRL_CLASS:
            return;
        case V4L2_CTRL_TYPE_BOOLEAN:
            break;
        case V4L2_CTRL_TYPE_MENU:
        case V4L2_CTRL_TYPE_INTEGER_MENU:
            add_menu();
            break;
        case V4L2_CTRL_TYPE_BITMASK: {
            const auto valid = static_cast<u32>(query_.maximum);
            const auto initial = static_cast<u32>(query_.default_value);
            is_odd_ = valid == 0 || (initial & ~valid) != 0;
            keys_.add("max", fmt::format("{:#x}", valid));
            initial_ = fmt::format("{:#x}", initial);
            break;
        }
        default:
            const bool is_structure = query_.type > V4L2_CTRL_TYPE_U32;
            if (!is_structure) add_limits();
            if (!is_structure && query_.type != V4L2_CTRL_TYPE_STRING) break;
            Texts defaults = read_elements(node_, query_, V4L2_CTRL_WHICH_DEF_VAL);
            if (defaults.empty()) defaults = read_elements(node_, query_, V4L2_CTRL_WHICH_CUR_VAL);
            if (defaults.empty()) return;
            initial_ = defaults.front();
        }
        keys_.add("default", initial_);
    }

    bool has_value(s64 value) const {
        return value >= query_.minimum && value <= query_.maximum && query_.step != 0 &&
               (static_cast<u64>(value) - static_cast<u64>(query_.minimum)) % query_.step == 0;
    }

    void add_limits() {
        is_odd_ = query_.type != V4L2_CTRL_TYPE_STRING &&
                  !(has_value(query_.maximum) && has_value(query_.default_value));
        if (const auto present = read_elements(node_, query_, V4L2_CTRL_WHICH_CUR_VAL);
            query_.type != V4L2_CTRL_TYPE_STRING)
            for (const std::string& text : present)
                is_odd_ |= !has_value(parse_integer(text).value_or(0));
        keys_.add("min", std::to_string(query_.minimum)).add("max", std::to_string(query_.maximum));
        if (query_.step != 1 || is_odd_) keys_.add("step", std::to_string(query_.step));
    }

    void add_menu() {
        const std::string hole = quote("");
        for (s64 index = 0; index <= std::min<s64>(query_.maximum, longest_menu); ++index) {
            v4l2_querymenu item{};
            item.id = query_.id;
            item.index = static_cast<u32>(index);
            const bool is_label = query_.type == V4L2_CTRL_TYPE_MENU;
            menu_.push_back(!node_.ask(VIDIOC_QUERYMENU, item) ? hole
                            : is_label                         ? yaml_text(text_of(item.name))
                                                               : std::to_string(s64{item.value}));
        }
        if (query_.maximum > longest_menu)
            context_.warn("menu {} is cut off after item {}", quote(name_), longest_menu);
        keys_.add("menu", list_of(menu_));
        if (query_.minimum) keys_.add("min", std::to_string(query_.minimum));
        is_odd_ = !has_item(query_.default_value);
    }

    bool has_item(s64 index) const {
        return index >= 0 && index < std::ssize(menu_) &&
               menu_[static_cast<size_t>(index)] != quote("");
    }

    void add_value() {
        if (query_.flags & V4L2_CTRL_FLAG_WRITE_ONLY) return;
        const Texts present = read_elements(node_, query_, V4L2_CTRL_WHICH_CUR_VAL);
        if (present.empty())
            return context_.warn("control {} cannot be read, so it has its default", quote(name_));
        const bool has_grown = query_.flags & V4L2_CTRL_FLAG_DYNAMIC_ARRAY && present.size() > 1;
        if (std::ranges::count(present, initial_) == std::ssize(present) && !has_grown) return;
        if (!menu_.empty() && !has_item(parse_integer(present.front()).value_or(-1)))
            return context_.warn("menu {} is at item {}, which it lacks, so it has its default",
                                 quote(name_), present.front());
        keys_.add("value", query_.nr_of_dims ? list_of(present) : present.front());
    }

    void add_flags(u32 flags) {
        u32 named = 0;
        for (const Named<u32>& flag : control_flag_names) named |= flags & flag.value;
        if (named) keys_.add("flags", flag_list(named, control_flag_names));
        if (flags != named)
            context_.warn("flags {:#x} of control {} are left out", flags & ~named, quote(name_));
    }

    const RealNode& node_;
    const v4l2_query_ext_ctrl& query_;
    const Context& context_;
    std::string name_;
    std::string initial_;
    Texts menu_;
    bool is_odd_ = false;
    Keys keys_;
};

using Queries = std::map<u32, v4l2_query_ext_ctrl>;

Queries query_controls(const RealNode& node) {
    Queries queries;
    for (u32 last = 0;;) {
        v4l2_query_ext_ctrl query{};
        query.id = last | V4L2_CTRL_FLAG_NEXT_CTRL | V4L2_CTRL_FLAG_NEXT_COMPOUND;
        // A USB camera that fails to answer for one control still says which that is.
        const bool answered = node.ask(VIDIOC_QUERY_EXT_CTRL, query);
        if ((query.id & V4L2_CTRL_ID_MASK) <= last) return queries;
        last = query.id & V4L2_CTRL_ID_MASK;
        if (answered) queries.emplace(last, query);
    }
}

// Only a control that is inactive now shows that it depends on its automatic mode.
Keys activation_of(const RealNode& node, const v4l2_query_ext_ctrl& query, const Queries& all) {
    const auto* mode = std::ranges::find(automatic_modes, query.id, &Automatic::manual);
    if (mode == std::end(automatic_modes) || !(query.flags & V4L2_CTRL_FLAG_INACTIVE)) return {};
    const auto master = all.find(mode->master);
    if (master == all.end()) return {};
    const Texts value = read_elements(node, master->second, V4L2_CTRL_WHICH_CUR_VAL);
    if (value.empty() || value.front() == std::to_string(mode->manual_value)) return {};
    return Keys().add_map("active_when",
                          Keys()
                              .add("control", quote(control_key(text_of(master->second.name))))
                              .add("value", std::to_string(mode->manual_value)));
}

}  // namespace

std::string controls_error(const Texts& items) {
    return load_error(Keys().add("name", "Test").add("type", "lens").add_items("controls", items));
}

Texts describe_controls(const RealNode& node, const Context& context) {
    const Queries queries = query_controls(node);
    std::vector<std::pair<std::string, std::string>> described;  // names and items
    std::vector<std::pair<std::string, std::string>> dependent;
    for (const auto& [id, query] : queries) {
        // A standard class comes with its first control.
        const uapi::StandardControl* known = uapi::find_standard_control(id);
        if (id == class_heading_id(id) && known && known->name == text_of(query.name)) continue;
        const Keys activation = activation_of(node, query, queries);
        (activation.empty() ? described : dependent)
            .emplace_back(text_of(query.name),
                          ControlReader(node, query, context).describe(activation));
    }
    described.insert(described.end(), dependent.begin(), dependent.end());

    Texts items;
    items.reserve(described.size());
    for (const auto& [name, item] : described) items.push_back(item);
    if (controls_error(items).empty()) return items;

    items.clear();
    for (const auto& [name, item] : described) {
        items.push_back(item);
        const std::string error = controls_error(items);
        if (error.empty()) continue;
        context.warn("control {} is left out: {}", quote(name), error);
        items.pop_back();
    }
    return items;
}

}  // namespace subdevsim::snapshot
