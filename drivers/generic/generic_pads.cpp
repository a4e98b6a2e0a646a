#include "drivers/generic/generic_pads.hpp"

#include "drivers/settings/board_text.hpp"
#include "drivers/settings/setting_values.hpp"
#include "drivers/settings/vocabulary.hpp"

namespace subdevsim {
namespace {

GenericStream read_generic_stream(Setting& setting) {
    const auto rect = [&](std::string_view key) -> std::optional<Rect> {
        const Setting* found = setting.take_optional(key);
        return found ? std::optional(read_rect(*found, Values::any)) : std::nullopt;
    };
    const Setting* format = setting.take_optional("format");
    const Setting* interval = setting.take_optional("interval");
    const auto crop = rect("crop");
    const auto compose = rect("compose");
    GenericStream stream{
        {}, interval != nullptr, crop.has_value(), compose.has_value(), rect("crop_bounds")};
    static constexpr Named<u32> fixed_targets[] = {
        {"crop_default", V4L2_SEL_TGT_CROP_DEFAULT},
        {"native_size", V4L2_SEL_TGT_NATIVE_SIZE},
        {"compose_bounds", V4L2_SEL_TGT_COMPOSE_BOUNDS},
        {"compose_default", V4L2_SEL_TGT_COMPOSE_DEFAULT},
        {"compose_padded", V4L2_SEL_TGT_COMPOSE_PADDED}};
    for (const auto& [key, target] : fixed_targets)
        if (const auto fixed = rect(key)) stream.fixed_rectangles[target] = *fixed;
    stream.initial.has_format = format != nullptr;
    if (format) stream.initial.format = read_format(*format, Values::any);
    if (interval) stream.initial.interval = read_fraction(*interval, Values::any);
    stream.initial.crop = crop.value_or(Rect::of(stream.initial.format.size));
    stream.initial.compose = compose.value_or(Rect::of(stream.initial.crop.size));
    return stream;
}

}  // namespace

std::vector<GenericPad> read_generic_pads(Setting& entity, bool routed) {
    std::vector<GenericPad> pads;
    for (Setting& setting : entity.take_items("pads")) {
        if (pads.size() == max_pads) setting.fail("an entity has at most {} pads", max_pads);
        const u32 flags = read_flag_list(setting.take("flags"), pad_flag_names, "pad flag");
        GenericPad& pad = pads.emplace_back(GenericPad{flags, PadLimits::read(setting), {}});
        if (!routed) {
            pad.streams.emplace(0, read_generic_stream(setting));
            continue;
        }
        for (Setting& stream : setting.take_items("streams")) {
            const u32 id = stream.take("stream").number(0, uapi::max_stream_id);
            GenericStream described = read_generic_stream(stream);
            if (stream.find("codes") || stream.find("sizes"))
                described.limits = PadLimits::read(stream);
            if (!pad.streams.emplace(id, std::move(described)).second)
                stream.fail("stream {} is given twice", id);
        }
    }
    return pads;
}

}  // namespace subdevsim
