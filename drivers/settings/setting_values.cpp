#include "drivers/settings/setting_values.hpp"

#include <array>
#include <cctype>

#include "drivers/base/refusal.hpp"
#include "drivers/core/subdev/routing.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

// Matches text against a shape in which '#' is a decimal number, ignoring blanks and case.
template <size_t Count>
std::array<s64, Count> read_numbers(const Setting& where, std::string_view text,
                                    std::string_view shape, std::string_view example) {
    const auto mismatch = [&] { where.fail("expected {}, not {}", example, quote(text)); };
    std::array<s64, Count> numbers{};
    size_t count = 0;
    std::string_view rest = trim(text);
    for (const char expected : shape) {
        size_t length = 1;
        if (expected == '#') {
            length = std::min(rest.find_first_not_of("0123456789", 1), rest.size());
            const auto number = parse_integer(rest.substr(0, length));
            if (!number) mismatch();
            numbers.at(count++) = number.value_or(0);
        } else if (rest.empty() || std::tolower(static_cast<u8>(rest.front())) != expected) {
            mismatch();
        }
        rest = trim(rest.substr(length));
    }
    if (!rest.empty()) mismatch();
    return numbers;
}

template <class Integer = u32>
Integer in_range(const Setting& where, s64 value, s64 min, s64 max) {
    if (value < min || value > max) where.fail("{} is outside the range {} to {}", value, min, max);
    return static_cast<Integer>(value);
}

Size checked_size(const Setting& where, s64 width, s64 height, Values values) {
    const s64 min = values == Values::any ? 0 : 1;
    const s64 max = values == Values::any ? UINT32_MAX : max_image_side;
    return {in_range(where, width, min, max), in_range(where, height, min, max)};
}

u32 parse_bus_code(const Setting& where, std::string_view text, Values values) {
    text = trim(text);
    if (const auto* format = uapi::find_bus_format(text)) return format->code;
    if (const auto number = parse_integer(text))
        return in_range(where, *number, values == Values::any ? 0 : 1, 0xffff);
    std::vector<std::string> names;
    for (const auto& format : uapi::all_bus_formats()) names.emplace_back(format.name);
    where.fail("unknown bus code {}{}", quote(text), suggestion(text, names));
}

void parse_property(const Setting& where, std::string_view text, Format& format, Values values) {
    const std::string wanted = lowercase(text);
    const auto halves = split(wanted, ':');
    std::vector<std::string> names;
    for (const auto& [words, target] : format_properties(format)) {
        for (u32 value = 0; value < words->values.size(); ++value) {
            names.push_back(fmt::format("{}:{}", words->key, words->values[value]));
            if (names.back() != wanted) continue;
            *target = value;
            return;
        }
        const auto number =
            halves.size() == 2 && halves[0] == words->key ? parse_integer(halves[1]) : std::nullopt;
        if (number && values == Values::any) {
            *target = in_range(where, *number, 0, 0xffff);
            return;
        }
    }
    where.fail("unknown format property {}{}", quote(text), suggestion(text, names));
}

Route read_route(const Setting& setting) {
    static constexpr Named<std::pair<bool, bool>> kinds[] = {
        {"[active]", {true, false}}, {"[inactive]", {false, false}}, {"[immutable]", {true, true}}};
    const std::string_view text = setting.text();
    const size_t bracket = std::min(text.find('['), text.size());
    const auto [sink_pad, sink_stream, source_pad, source_stream] =
        read_numbers<4>(setting, text.substr(0, bracket), "#/#->#/#", "a route like 0/0 -> 1/0");
    const Setting flag(
        Setting::Kind::scalar, setting.place(),
        std::string(bracket < text.size() ? trim(text.substr(bracket)) : "[active]"));
    const auto [active, immutable] = flag.choice(kinds, "route flag").value;
    const auto index = [&](s64 value) { return in_range(setting, value, 0, 0xffff); };
    return {{index(sink_pad), index(sink_stream)},
            {index(source_pad), index(source_stream)},
            active,
            immutable};
}

}  // namespace

Size parse_size(const Setting& where, std::string_view text, Values values) {
    const auto [width, height] = read_numbers<2>(where, text, "#x#", "a size like 640x480");
    return checked_size(where, width, height, values);
}

Size read_size(const Setting& setting) {
    return parse_size(setting, setting.text());
}

Rect read_rect(const Setting& setting, Values values) {
    const auto [left, top, width, height] =
        read_numbers<4>(setting, setting.text(), "(#,#)/#x#", "a rectangle like (8,8)/640x480");
    const s64 min = values == Values::any ? INT32_MIN : 0;
    const s64 max = values == Values::any ? INT32_MAX : max_image_side;
    return {in_range<s32>(setting, left, min, max), in_range<s32>(setting, top, min, max),
            checked_size(setting, width, height, values)};
}

Fraction read_fraction(const Setting& setting, Values values) {
    const auto [numerator, denominator] =
        read_numbers<2>(setting, setting.text(), "#/#", "an interval like 1/30");
    const s64 min = values == Values::any ? 0 : 1;
    return {in_range(setting, numerator, min, ~0U), in_range(setting, denominator, min, ~0U)};
}

Format read_format(const Setting& setting, Values values) {
    const auto words = split(trim(setting.text()), ' ');
    const auto halves = split(words.front(), '/');
    if (halves.size() != 2)
        setting.fail("expected a format like SGRBG8_1X8/640x480, not {}", quote(setting.text()));
    Format format{parse_bus_code(setting, halves[0], values),
                  parse_size(setting, halves[1], values)};
    for (const std::string_view word : std::span(words).subspan(1))
        if (!word.empty()) parse_property(setting, word, format, values);
    return format;
}

Format parse_format_properties(const Setting& where, std::string_view text) {
    Format format;
    for (const std::string_view word : split(trim(text), ' '))
        if (!word.empty()) parse_property(where, word, format, Values::sensible);
    return format;
}

std::vector<Route> read_routes(const Setting& list, const Entity& entity, u32 restrictions) {
    std::vector<Route> routes;
    for (const Setting& setting : list.items()) {
        if (routes.size() == uapi::max_routes)
            setting.fail("an entity has at most {} routes", uapi::max_routes);
        const Route route = read_route(setting);
        try {
            validate_route(entity, route, routes, restrictions);
        } catch (const Refusal& refusal) {
            setting.fail("{}", refusal.what());
        }
        routes.push_back(route);
    }
    return routes;
}

std::string read_short_label(const Setting& setting) {
    if (setting.text().size() > 31)
        setting.fail("{} is longer than 31 bytes", quote(setting.text()));
    return setting.text();
}

std::vector<u32> read_field_list(const Setting& list) {
    std::vector<Named<u32>> names;
    for (u32 field = V4L2_FIELD_NONE; field < field_words.values.size(); ++field)
        names.push_back({field_words.values[field], field});
    std::vector<u32> fields;
    for (const Setting& item : list.items()) fields.push_back(item.choice(names, "field").value);
    if (fields.empty()) list.fail("the list of fields is empty");
    return fields;
}

u32 read_bus_code(const Setting& setting) {
    return parse_bus_code(setting, setting.text(), Values::sensible);
}

std::vector<u32> read_bus_codes(const Setting& setting) {
    using enum uapi::BusFamily;
    static constexpr Named<uapi::BusFamily> families[] = {
        {"rgb", rgb},       {"yuv", yuv}, {"bayer", bayer},      {"jpeg", jpeg},
        {"vendor", vendor}, {"hsv", hsv}, {"metadata", metadata}};
    std::vector<u32> codes;
    const auto add = [&](u32 code) {
        if (std::ranges::find(codes, code) == codes.end()) codes.push_back(code);
    };
    for (const Setting& item : setting.items()) {
        const std::string name = lowercase(item.text());
        const auto* family = std::ranges::find(families, name, &Named<uapi::BusFamily>::name);
        if (family == std::end(families)) {
            add(read_bus_code(item));
            continue;
        }
        for (const auto& format : uapi::all_bus_formats())
            if (format.family == family->value) add(format.code);
    }
    if (codes.empty()) setting.fail("the list of codes is empty");
    return codes;
}

SizeRange read_size_range(Setting& entity, Size default_min) {
    const u32 step = entity.take_number("size_step", 2, 1, 256);
    const auto read_limit = [&](std::string_view key, Size fallback, Rounding rounding) {
        const SizeRange multiples{{step, step}, {~0U, ~0U}, step};
        const Setting* setting = entity.take_optional(key);
        if (!setting) return multiples.fit(fallback, rounding);
        const Size size = read_size(*setting);
        if (!multiples.contains(size))
            setting->fail("{} is not a multiple of size_step, which is {}", to_string(size), step);
        return size;
    };
    const SizeRange range{read_limit("min_size", default_min, Rounding::up),
                          read_limit("max_size", {4096, 4096}, Rounding::down), step};
    if (range.min.bounded_to(range.max) != range.min)
        entity.fail("min_size {} is larger than max_size {}", to_string(range.min),
                    to_string(range.max));
    return range;
}

void check_size_in_range(const Setting& where, Size size, const SizeRange& range) {
    if (!range.contains(size))
        where.fail("{} is not a size of this entity, which takes {} to {} in steps of {}",
                   to_string(size), to_string(range.min), to_string(range.max), range.step);
}

}  // namespace subdevsim
