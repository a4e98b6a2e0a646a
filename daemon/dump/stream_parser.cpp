#include "daemon/dump/stream_parser.hpp"

#include "drivers/settings/setting_values.hpp"
#include "uapi/bus_formats.hpp"
#include "uapi/v4l2.hpp"

namespace subdevsim::dump {
namespace {

// What media-ctl called these before it took the kernel's names.
constexpr Named<std::string_view> old_code_names[] = {{"y8", "Y8_1X8"},
                                                      {"y10", "Y10_1X10"},
                                                      {"y12", "Y12_1X12"},
                                                      {"yuyv", "YUYV8_1X16"},
                                                      {"uyvy", "UYVY8_1X16"},
                                                      {"yuyv2x8", "YUYV8_2X8"},
                                                      {"uyvy2x8", "UYVY8_2X8"},
                                                      {"yuyv1_5x8", "YUYV8_1_5X8"},
                                                      {"uyvy1_5x8", "UYVY8_1_5X8"},
                                                      {"vuy24", "VUY8_1X24"},
                                                      {"ayuv32", "AYUV8_1X32"},
                                                      {"rbg24", "RBG888_1X24"},
                                                      {"rgb32", "RGB888_1X32_PADHI"},
                                                      {"argb32", "ARGB8888_1X32"}};

const uapi::BusFormat* find_code(const std::string& name) {
    const auto* old =
        std::ranges::find(old_code_names, lowercase(name), &Named<std::string_view>::name);
    if (old != std::end(old_code_names)) return uapi::find_bus_format(old->value);
    for (const char* suffix : {"", "_1X8", "_1X10", "_1X12"})
        if (const auto* format = uapi::find_bus_format(name + suffix)) return format;
    return nullptr;
}

class StreamParser {
public:
    explicit StreamParser(Cursor& cursor) : cursor_(cursor) {}

    StreamInfo parse() {
        stream_.format.field = V4L2_FIELD_ANY;
        bool has_format = false;
        while (!cursor_.take("]")) {
            const std::string key = lowercase(cursor_.take_word("._"));
            expect(":");
            if (key == "stream")
                stream_.id = number(0, uapi::max_stream_id);
            else if (key == "fmt")
                has_format = read_format();
            else if (!read_rectangle(key))
                read_property(key);
        }
        if (!has_format) missing("fmt:");
        return stream_;
    }

private:
    [[noreturn]] void missing(std::string_view what) {
        const auto before = cursor_.position();
        const bool cut_off = !cursor_.more();
        if (cut_off) cursor_.rewind(before);
        throw BoardError(
            cursor_.place(),
            fmt::format("{}: expected {} in this format, which ends with \"]\"",
                        cut_off ? "the dump is cut off" : "the dump is damaged or cut off", what));
    }

    void expect(std::string_view token) {
        if (!cursor_.take(token)) missing(token == ":" ? "\"]\" or a property" : quote(token));
    }

    template <class Integer = u32>
    Integer number(s64 min, s64 max) {
        const auto value = cursor_.take_number();
        if (!value) missing("a number");
        if (*value < min || *value > max)
            throw BoardError(cursor_.place(),
                             fmt::format("{} is outside the range {} to {}", *value, min, max));
        return static_cast<Integer>(*value);
    }

    Size size() {
        const u32 width = number(0, UINT32_MAX);
        expect("x");
        return {width, number(0, UINT32_MAX)};
    }

    bool read_format() {
        const std::string name(cursor_.take_word());
        expect("/");
        stream_.format.size = size();
        const auto* known = find_code(name);
        const s64 numeric = parse_integer(name).value_or(-1);
        if (known) {
            stream_.format.code = known->code;
        } else if (numeric >= 0 && numeric <= 0xffff) {
            stream_.format.code = static_cast<u32>(numeric);
        } else {
            stream_.format.code = stream_.format.size.area() == 0 ? 0 : unknown_code;
            stream_.lost_code_name = name;
        }
        if (cursor_.take("@")) {
            const u32 numerator = number(0, UINT32_MAX);
            expect("/");
            stream_.interval = {numerator, number(0, UINT32_MAX)};
        }
        return true;
    }

    bool read_rectangle(const std::string& key) {
        static constexpr Named<std::optional<Rect> StreamInfo::*> targets[] = {
            {"crop.bounds", &StreamInfo::crop_bounds},
            {"crop", &StreamInfo::crop},
            {"compose.bounds", &StreamInfo::compose_bounds},
            {"compose", &StreamInfo::compose}};
        const auto* target =
            std::ranges::find_if(targets, [&](const auto& entry) { return entry.name == key; });
        if (!cursor_.take("(")) {
            if (target != std::end(targets)) missing("a rectangle");
            return false;
        }
        // Some versions print a negative offset as unsigned.
        const auto left = number<s32>(INT32_MIN, UINT32_MAX);
        expect(",");
        const auto top = number<s32>(INT32_MIN, UINT32_MAX);
        expect(") /");
        const Rect rect{left, top, size()};
        if (target != std::end(targets)) stream_.*target->value = rect;
        return true;
    }

    void read_property(const std::string& key) {
        constexpr u32 undefined_value = 255;  // which media-ctl calls "unknown" again
        std::string name = lowercase(cursor_.take_word("_-/"));
        if (name == "adobergb") name = "oprgb";
        for (const auto& [words, value] : format_properties(stream_.format)) {
            if (words->key != key) continue;
            const auto found = std::ranges::find(words->values, name);
            *value = found == words->values.end() ? undefined_value
                                                  : static_cast<u32>(found - words->values.begin());
        }
    }

    Cursor& cursor_;
    StreamInfo stream_;
};

}  // namespace

std::optional<StreamInfo> take_stream(Cursor& cursor) {
    const auto start = cursor.position();
    const bool is_stream = cursor.take("[ stream:") || cursor.take("[ fmt:");
    cursor.rewind(start);
    if (!is_stream) return std::nullopt;
    cursor.take("[");
    return StreamParser(cursor).parse();
}

}  // namespace subdevsim::dump
