#include "drivers/blocks/format_limits.hpp"

#include <algorithm>

#include "drivers/core/media/entity.hpp"
#include "drivers/settings/setting_values.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {

FormatLimits FormatLimits::read(Setting& entity, PadRules rules, Size default_min) {
    FormatLimits limits;
    const Setting& format = entity.take("format");
    limits.initial = read_format(format);
    limits.initial.color = limits.initial.color.completed_for(limits.initial.code);
    limits.sizes = read_size_range(entity, default_min);
    limits.rules = rules;
    if (const Setting* codes = entity.take_optional("codes"))
        limits.codes = read_bus_codes(*codes);
    else
        limits.codes = {limits.initial.code};

    if (!limits.has(limits.initial.code))
        format.fail("{} is not among the entity's codes", uapi::bus_code_name(limits.initial.code));
    check_size_in_range(format, limits.initial.size, limits.sizes);
    return limits;
}

bool FormatLimits::has(u32 code) const {
    return std::ranges::find(codes, code) != codes.end();
}

u32 FormatLimits::sink_flags() const {
    return rules.sinks_must_connect ? required_sink : MEDIA_PAD_FL_SINK;
}

Format FormatLimits::nearest(const Format& wanted) const {
    const u32 code = has(wanted.code) ? wanted.code : initial.code;
    const Size size = sizes.fit(wanted.size, Rounding::down);
    if (!rules.keeps_field_and_color)
        return {code, size, initial.field, wanted.color.completed_for(code)};
    return {code, size, is_definite_field(wanted.field) ? wanted.field : initial.field,
            wanted.color.sanitized()};
}

}  // namespace subdevsim
