#pragma once

#include <linux/videodev2.h>

#include <string>
#include <vector>

#include "drivers/base/signal.hpp"
#include "drivers/core/call/call.hpp"

namespace subdevsim {

struct ControlRange {
    s64 min = 0;
    s64 max = 0;
    u64 step = 1;
    s64 initial = 0;

    static ControlRange only(s64 value) { return {value, value, 1, value}; }
    bool operator==(const ControlRange&) const = default;
};

struct ControlSpec {
    u32 id = 0;
    std::string name;
    u32 type = V4L2_CTRL_TYPE_INTEGER;
    u32 flags = 0;
    ControlRange range{};
    std::vector<u32> dims{};
    std::vector<std::string> menu{};  // an empty item is a hole
    std::vector<s64> integer_menu{};
    Bytes initial_element{};  // of a string or an area

    // A standard control. Its type may overrule the range, as for a boolean or a menu.
    static ControlSpec standard(u32 id, ControlRange range = {});
    ControlSpec&& with_flags(u32 more) &&;
    ControlSpec&& with_menu(std::vector<std::string> items) &&;
    ControlSpec&& with_integer_menu(std::vector<s64> items) &&;
};

// A value is kept as the bytes that the ABI has for it, whatever its type.
class Control {
public:
    explicit Control(ControlSpec spec);

    const ControlSpec& spec() const { return spec_; }
    u32 flags() const;
    bool has_flag(u32 flag) const { return (flags() & flag) != 0; }
    u32 element_size() const;
    u32 elements() const;
    bool is_compound() const {
        return !spec_.dims.empty() || spec_.type >= V4L2_CTRL_COMPOUND_TYPES;
    }
    bool is_string() const { return spec_.dims.empty() && spec_.type == V4L2_CTRL_TYPE_STRING; }
    bool has_payload() const { return is_compound() || is_string(); }
    // Whether G_CTRL and S_CTRL can carry it.
    bool is_int() const { return !has_payload() && spec_.type != V4L2_CTRL_TYPE_INTEGER64; }
    bool has_menu_item(s64 index) const;

    const Bytes& bytes() const { return value_; }
    Bytes default_bytes() const;
    s64 value(u32 element = 0) const { return element_of(value_, element); }
    // Rounds and clamps numbers, and refuses what cannot be mended.
    Bytes validated(Bytes value) const;
    // Takes a validated value. `origin` is the file that set it, if any.
    void store(Bytes value, const void* origin, u32 other_changes = 0);

    // For drivers.
    void set(s64 value);
    void set_range(const ControlRange& range);
    void set_flag(u32 flag, bool on);

    // If there is a master, clients can set this control only while that has its manual value.
    struct Master {
        const Control* control = nullptr;
        s64 manual_value = 0;
    } master;

    // The V4L2_EVENT_CTRL_CH_* bits, and the origin.
    Signal<u32, const void*> changed;

private:
    s64 element_of(const Bytes& bytes, u32 index) const;
    void put_element(Bytes& bytes, u32 index, s64 value) const;
    s64 validated_number(s64 value) const;
    void validate_compound(std::span<u8> element) const;

    ControlSpec spec_;
    Bytes value_;
};

}  // namespace subdevsim
