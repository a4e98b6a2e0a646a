#include "drivers/generic/pad_limits.hpp"

#include "drivers/dma/size_limits.hpp"
#include "drivers/settings/setting_values.hpp"

namespace subdevsim {
namespace {

std::vector<u32> read_codes_or_none(const Setting& list) {
    return list.items().empty() ? std::vector<u32>{} : read_bus_codes(list);
}

PadLimits::Sizes read_sizes_item(Setting& item) {
    const auto any_size = [](const Setting& at) { return parse_size(at, at.text(), Values::any); };
    if (item.kind() != Setting::Kind::map) return {SizeRange::only(any_size(item)), {}, {}};
    PadLimits::Sizes sizes{};
    if (const Setting* size = item.take_optional("size"))
        sizes.range = SizeRange::only(any_size(*size));
    else
        sizes.range = {any_size(item.take("min_size")), any_size(item.take("max_size"))};
    if (sizes.range.min.bounded_to(sizes.range.max) != sizes.range.min)
        item.fail("min_size is larger than max_size");
    if (const Setting* codes = item.take_optional("codes")) sizes.codes = read_bus_codes(*codes);
    for (const Setting& interval : item.take_items("intervals"))
        sizes.intervals.push_back(read_fraction(interval));
    return sizes;
}

void read_size_limits(Setting& pad, PadLimits& limits) {
    if (Setting* list = pad.take_optional("sizes")) {
        auto& sizes = limits.sizes.emplace();
        for (Setting& item : list->items()) sizes.push_back(read_sizes_item(item));
    }
    if (const Setting* size = pad.take_optional("min_size")) limits.min_size = read_size(*size);
    if (const Setting* size = pad.take_optional("max_size")) limits.max_size = read_size(*size);
    if (limits.min_size && limits.max_size &&
        limits.min_size->bounded_to(*limits.max_size) != limits.min_size)
        pad.take("min_size").fail("min_size is larger than max_size");
    if (const Setting* step = pad.take_optional("size_step"))
        limits.size_step = read_size_step(*step);
}

}  // namespace

PadLimits PadLimits::read(Setting& pad) {
    static constexpr Named<std::pair<bool, bool>> followed[] = {
        {"all", {true, true}}, {"code", {true, false}}, {"size", {false, true}}, {"none", {}}};
    PadLimits limits;
    if (const Setting* codes = pad.take_optional("codes"))
        limits.codes = read_codes_or_none(*codes);
    if (const Setting* code = pad.take_optional("fallback_code"))
        limits.fallback_code = read_bus_code(*code);
    for (Setting& item : pad.take_items("converts"))
        limits.conversions.push_back(
            {read_bus_codes(item.take("from")), read_bus_codes(item.take("to"))});
    for (Setting& item : pad.take_items("code_flags"))
        for (const u32 code : read_bus_codes(item.take("codes")))
            limits.code_flags[code] = item.take("flags").number();
    read_size_limits(pad, limits);
    if (const Setting* fields = pad.take_optional("fields"))
        limits.fields = read_field_list(*fields);
    if (const Setting* follows = pad.take_optional("follows"))
        std::tie(limits.follows_code, limits.follows_size) =
            follows->choice(followed, "thing to follow").value;
    limits.propagates = pad.take_boolean("propagates", true);
    limits.joins_fields = pad.take_boolean("joins_fields", false);
    return limits;
}

std::vector<u32> PadLimits::converted(u32 sink_code) const {
    for (const Conversion& conversion : conversions)
        if (std::ranges::count(conversion.from, sink_code)) return conversion.to;
    return {sink_code};
}

std::vector<const PadLimits::Sizes*> PadLimits::listed_sizes(u32 code) const {
    std::vector<const Sizes*> found;
    if (!sizes) return found;
    for (const Sizes& entry : *sizes)
        if (entry.codes.empty() || std::ranges::count(entry.codes, code)) found.push_back(&entry);
    return found;
}

SizeRange PadLimits::size_range(const Format& format) const {
    if (carries_data(format)) return data_sizes;
    const Size max = max_size.value_or(image_sizes.max).bounded_to(image_sizes.max);
    return {min_size.value_or(image_sizes.min).bounded_to(max), max};
}

Size PadLimits::nearest_size(const Format& wanted) const {
    Size size = wanted.size;
    const auto distance = [&](const Sizes* entry) {
        const Size fitted = entry->range.fit(wanted.size, Rounding::down);
        return std::abs(s64{fitted.width} - wanted.size.width) +
               std::abs(s64{fitted.height} - wanted.size.height);
    };
    if (const auto listed = listed_sizes(wanted.code); !listed.empty())
        size = std::ranges::min(listed, {}, distance)->range.fit(size, Rounding::down);
    const SizeRange range = size_range(wanted);
    size = range.fit(size, Rounding::down);
    if (carries_data(wanted)) return size;
    return size.shrunk_by(size.width % size_step.width, size.height % size_step.height)
        .expanded_to(range.min);
}

u32 PadLimits::nearest_field(u32 wanted) const {
    if (fields.empty()) return is_definite_field(wanted) ? wanted : u32{V4L2_FIELD_NONE};
    return std::ranges::count(fields, wanted) ? wanted : fields.front();
}

}  // namespace subdevsim
