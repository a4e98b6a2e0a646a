#include "drivers/bridges/dv_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <vector>

#include "drivers/base/text.hpp"
#include "drivers/bridges/dv_timings.hpp"

namespace subdevsim {
namespace {

constexpr std::string_view timings_type = "BT.656/1120";
constexpr u64 single_link_clock_hz = 165'000'000;

// The names of a word's bits, from the lowest.
using BitNames = std::span<const std::string_view>;
constexpr std::string_view standard_bits[] = {"CEA-861", "DMT", "CVT", "GTF", "SDI"};
constexpr std::string_view capability_bits[] = {"interlaced", "progressive", "reduced-blanking",
                                                "custom"};
constexpr std::string_view polarity_bits[] = {"vsync", "hsync"};
constexpr std::string_view timings_flag_bits[] = {
    "reduced-blanking", "can-reduce-fps",         "reduced-fps",        "half-line",
    "CE-video",         "first-field-extra-line", "has-picture-aspect", "has-cea861-vic",
    "has-hdmi-vic",     "can-detect-reduced-fps"};

template <class... Args>
[[noreturn]] void reject(fmt::format_string<Args...> cause, Args&&... args) {
    throw std::runtime_error(fmt::format(cause, std::forward<Args>(args)...));
}

std::string bits_text(u32 bits, BitNames names) {
    std::vector<std::string> words;
    for (size_t bit = 0; bit < names.size(); ++bit)
        if (bits >> bit & 1) words.emplace_back(names[bit]);
    if (const u32 unnamed = bits >> names.size() << names.size())
        words.push_back(fmt::format("{:#x}", unnamed));
    return join(words, ",");
}

u32 parse_bits(std::string_view text, BitNames names) {
    u32 bits = 0;
    for (const std::string_view word : split(text, ',')) {
        if (word.empty()) continue;
        const auto name = std::ranges::find(names, lowercase(word), lowercase);
        const auto number = parse_integer(word);
        if (name == names.end() && (!number || *number < 0 || *number > ~u32{0}))
            reject("unknown word {}{}", quote(word),
                   suggestion(word, {names.begin(), names.end()}));
        bits |= name == names.end() ? static_cast<u32>(*number) : 1U << (name - names.begin());
    }
    return bits;
}

// The numbers of a word that looks like the example, such as "(1650x750)".
template <class Number = u32>
std::vector<Number> numbers_like(std::string_view example, std::string_view word) {
    std::vector<Number> numbers;
    const char* next = word.data();
    const char* const end = next + word.size();
    bool fits = true;
    for (size_t i = 0; fits && i < example.size();) {
        const size_t after_digits =
            std::min(example.find_first_not_of("0123456789", i), example.size());
        if (after_digits == i) {
            fits = next != end && *next == example[i];
            if (fits) ++next;
            ++i;
            continue;
        }
        const auto result = std::from_chars(next, end, numbers.emplace_back());
        fits = result.ec == std::errc();
        next = result.ptr;
        i = after_digits;
    }
    if (!fits || next != end) reject("expected something like {}, not {}", example, quote(word));
    return numbers;
}

std::vector<std::string_view> words_after_type(std::string_view text) {
    std::vector<std::string_view> words = split(text, ' ');
    std::erase(words, "");
    if (!words.empty() && words.front() == timings_type) words.erase(words.begin());
    return words;
}

std::pair<std::string_view, std::string_view> key_and_value(std::string_view word) {
    const size_t colon = word.find(':');
    if (colon == std::string_view::npos) reject("expected key:value, not {}", quote(word));
    return {word.substr(0, colon), word.substr(colon + 1)};
}

// What a name like 1280x720p59.94 says.
struct TimingsName {
    Size size;
    bool interlaced = false;
    double rate = 0;

    bool has_shape_of(const v4l2_dv_timings& timings) const {
        return size == active_size(timings) && interlaced == (timings.bt.interlaced != 0);
    }
};

TimingsName parse_timings_name(std::string_view word) try {
    const std::string name = lowercase(word);
    const bool interlaced = name.find('i') != std::string::npos;
    const size_t point = name.find('.');
    const auto numbers = numbers_like(
        fmt::format("1x1{}1{}", interlaced ? 'i' : 'p', point == std::string::npos ? "" : ".1"),
        name);
    double rate = numbers[2];
    if (point != std::string::npos) rate += numbers[3] / std::pow(10.0, name.size() - point - 1);
    return {{numbers[0], numbers[1]}, interlaced, rate};
} catch (const std::runtime_error&) {
    reject("expected timings like 1280x720p60, not {}", quote(word));
}

double field_rate(const v4l2_dv_timings& timings) {
    return frame_rate(timings) * (timings.bt.interlaced ? 2 : 1);
}

// media-ctl counts whole frames, and rounds down.
u64 printed_rate(const v4l2_dv_timings& timings) {
    const size_t pixels = total_size(timings).area();
    return pixels == 0 ? 0 : timings.bt.pixelclock / pixels;
}

// A name means the standard whose rate rounds to it, either way. Reduced blanking is for
// the sizes that would otherwise be too fast for single-link DVI, and those that have no other.
v4l2_dv_timings standard_named(const TimingsName& name, std::string_view word) {
    std::optional<v4l2_dv_timings> found;
    std::vector<std::string> names;
    for (v4l2_dv_timings timings : standard_timings()) {
        if (name.has_shape_of(timings)) names.push_back(timings_name(timings));
        const double rate = field_rate(timings);
        if (!name.has_shape_of(timings) || std::abs(rate - name.rate) >= 1) continue;
        if (timings.bt.flags & V4L2_DV_FL_CAN_REDUCE_FPS &&
            std::abs(rate / 1.001 - name.rate) < 0.01)
            timings.bt.flags |= V4L2_DV_FL_REDUCED_FPS;
        const bool improves = found && found->bt.flags & V4L2_DV_FL_REDUCED_BLANKING &&
                              timings.bt.pixelclock <= single_link_clock_hz;
        if (!found || improves) found = timings;
    }
    if (found) return *found;
    names.erase(std::unique(names.begin(), names.end()), names.end());
    reject(
        "{} is no CEA-861 or DMT standard{}; other timings need their total size, as in "
        "1024x600p60 (1344x635)",
        word, names.empty() ? "" : ", as are " + join(names, ", "));
}

// A text that names a standard has that standard's porches, if there is one of its sizes and rate.
v4l2_dv_timings timings_with_total(const TimingsName& name, Size total, bool names_standard) {
    if (total.width < name.size.width || total.height < name.size.height)
        reject("the total size {} is less than the picture's {}", to_string(total),
               to_string(name.size));
    const double clock = static_cast<double>(total.area()) * name.rate;
    if (clock > 1e15) reject("the pixel clock is far too high");
    if (names_standard)
        for (const v4l2_dv_timings& timings : standard_timings())
            if (name.has_shape_of(timings) && total_size(timings) == total &&
                printed_rate(timings) == static_cast<u64>(name.rate))
                return timings;
    v4l2_dv_timings timings = counted_timings(name.size, total, name.interlaced, 0);
    timings.bt.pixelclock = static_cast<u64>(std::llround(clock));
    return timings;
}

void set_timings_detail(v4l2_bt_timings& bt, std::string_view word) {
    const auto [key, value] = key_and_value(word);
    if (key == "stds") {
        bt.standards = parse_bits(value, standard_bits);
    } else if (key == "flags") {
        bt.flags = parse_bits(value, timings_flag_bits);
    } else if (key == "positive") {
        bt.polarities = parse_bits(value, polarity_bits);
    } else if (key == "clock") {
        bt.pixelclock = numbers_like<u64>("clock:74250000", word)[0];
    } else if (key == "h") {
        const auto parts = numbers_like("h:110/40/220", word);
        bt.hfrontporch = parts[0];
        bt.hsync = parts[1];
        bt.hbackporch = parts[2];
    } else if (key == "v") {
        const auto parts = numbers_like("v:5/5/20", word);
        bt.vfrontporch = parts[0];
        bt.vsync = parts[1];
        bt.vbackporch = parts[2];
    } else if (key == "il") {
        const auto parts = numbers_like("il:2/5/16", word);
        bt.il_vfrontporch = parts[0];
        bt.il_vsync = parts[1];
        bt.il_vbackporch = parts[2];
    } else if (key == "aspect") {
        const auto parts = numbers_like("aspect:16/9", word);
        bt.picture_aspect = {parts[0], parts[1]};
    } else if (key == "vics") {
        const auto parts = numbers_like<u8>("vics:95/1", word);
        bt.cea861_vic = parts[0];
        bt.hdmi_vic = parts[1];
    } else {
        reject("unknown key {}{}", quote(key),
               suggestion(
                   key, {"stds", "flags", "positive", "clock", "h", "v", "il", "aspect", "vics"}));
    }
}

}  // namespace

std::string timings_name(const v4l2_dv_timings& timings) {
    const double rate = field_rate(timings);
    const bool is_reduced = (timings.bt.flags & V4L2_DV_FL_REDUCED_FPS) != 0;
    return fmt::format("{}{}{:.{}f}", to_string(active_size(timings)),
                       timings.bt.interlaced ? 'i' : 'p', rate, is_reduced ? 2 : 0);
}

std::string to_text(const v4l2_dv_timings& timings) {
    return fmt::format("{} {}{}{} ({}) stds:{} flags:{}", timings_type,
                       to_string(active_size(timings)), timings.bt.interlaced ? 'i' : 'p',
                       printed_rate(timings), to_string(total_size(timings)),
                       bits_text(timings.bt.standards, standard_bits),
                       bits_text(timings.bt.flags, timings_flag_bits));
}

std::string exact_text(const v4l2_dv_timings& timings) {
    std::string text = to_text(timings);
    const v4l2_bt_timings& bt = timings.bt;
    try {
        const v4l2_bt_timings found = parse_timings(text).bt;
        if (std::memcmp(&found, &bt, offsetof(v4l2_bt_timings, reserved)) == 0) return text;
    } catch (const std::runtime_error&) {
        return text;  // a driver's nonsense, which no detail would mend
    }
    // The fields are packed, so they go by value.
    const auto three = [](u32 front, u32 sync, u32 back) {
        return fmt::format("{}/{}/{}", front, sync, back);
    };
    return fmt::format("{} clock:{} h:{} v:{} il:{} positive:{} aspect:{}/{} vics:{}/{}", text,
                       u64{bt.pixelclock}, three(bt.hfrontporch, bt.hsync, bt.hbackporch),
                       three(bt.vfrontporch, bt.vsync, bt.vbackporch),
                       three(bt.il_vfrontporch, bt.il_vsync, bt.il_vbackporch),
                       bits_text(bt.polarities, polarity_bits), u32{bt.picture_aspect.numerator},
                       u32{bt.picture_aspect.denominator}, u32{bt.cea861_vic}, u32{bt.hdmi_vic});
}

std::string to_text(const v4l2_dv_timings_cap& cap) {
    const v4l2_bt_timings_cap& bt = cap.bt;
    return fmt::format("{} min:{}@{} max:{}@{} stds:{} caps:{}", timings_type,
                       to_string(Size{bt.min_width, bt.min_height}), u64{bt.min_pixelclock},
                       to_string(Size{bt.max_width, bt.max_height}), u64{bt.max_pixelclock},
                       bits_text(bt.standards, standard_bits),
                       bits_text(bt.capabilities, capability_bits));
}

v4l2_dv_timings parse_timings(std::string_view text) {
    const auto words = words_after_type(text);
    const TimingsName name = parse_timings_name(words.empty() ? "" : words[0]);
    if (words.size() == 1) return standard_named(name, words[0]);

    const auto total = numbers_like("(1650x750)", words[1]);
    const bool names_standard = std::ranges::any_of(
        words, [](std::string_view word) { return word.starts_with("stds:") && word != "stds:"; });
    v4l2_dv_timings timings = timings_with_total(name, {total[0], total[1]}, names_standard);
    for (const std::string_view word : std::span(words).subspan(2))
        set_timings_detail(timings.bt, word);
    if (total_size(timings) != Size{total[0], total[1]})
        reject("the porches make a total size of ({}), not {}", to_string(total_size(timings)),
               words[1]);
    return timings;
}

v4l2_dv_timings_cap parse_timings_cap(std::string_view text) {
    v4l2_dv_timings_cap cap = widest_cap();
    v4l2_bt_timings_cap& bt = cap.bt;
    const auto side = [](u64 number) { return static_cast<u32>(std::min<u64>(number, ~u32{0})); };
    for (const std::string_view word : words_after_type(text)) {
        const auto [key, value] = key_and_value(word);
        if (key == "min") {
            const auto parts = numbers_like<u64>("min:640x350@13000000", word);
            bt.min_width = side(parts[0]);
            bt.min_height = side(parts[1]);
            bt.min_pixelclock = parts[2];
        } else if (key == "max") {
            const auto parts = numbers_like<u64>("max:1920x1200@165000000", word);
            bt.max_width = side(parts[0]);
            bt.max_height = side(parts[1]);
            bt.max_pixelclock = parts[2];
        } else if (key == "stds") {
            bt.standards = parse_bits(value, standard_bits);
        } else if (key == "caps") {
            bt.capabilities = parse_bits(value, capability_bits);
        } else {
            reject("unknown key {}{}", quote(key), suggestion(key, {"min", "max", "stds", "caps"}));
        }
    }
    return cap;
}

}  // namespace subdevsim
