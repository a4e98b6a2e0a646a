#include "drivers/bridges/bridge_settings.hpp"

#include <algorithm>

#include "drivers/bridges/dv_text.hpp"
#include "drivers/bridges/dv_timings.hpp"
#include "drivers/bridges/edid.hpp"
#include "drivers/bridges/signal_text.hpp"

namespace subdevsim {
namespace {

enum class QueryFailure { no_link, no_lock, out_of_range };

constexpr Named<QueryFailure> query_failure_names[] = {
    {"no-link", QueryFailure::no_link},
    {"no-lock", QueryFailure::no_lock},
    {"out-of-range", QueryFailure::out_of_range}};

template <class Value>
Value parsed_setting(const Setting& setting, Value (*parse)(std::string_view)) {
    const std::string& text = setting.text();
    try {
        return parse(text);
    } catch (const std::runtime_error& error) {
        setting.fail("{}", error.what());
    }
}

// A source that could be the reason why QUERY_DV_TIMINGS failed.
InputSignal signal_behind(QueryFailure failure, const v4l2_dv_timings_cap& cap) {
    if (failure == QueryFailure::no_lock) return {InputSignal::Kind::unstable};
    const auto explains = [&](const v4l2_dv_timings& timings) {
        return is_within(timings, cap) == (failure == QueryFailure::no_link);
    };
    for (const char* name : {"1280x720p60", "3840x2160p30"})
        if (const InputSignal usual = parse_signal(name); explains(usual.timings)) return usual;
    const auto standards = standard_timings();
    const auto found = std::ranges::find_if(standards, explains);
    if (found != standards.end()) return {InputSignal::Kind::stable, *found};
    // Timings without pixels are beyond any receiver.
    return {InputSignal::Kind::stable};
}

}  // namespace

BridgeSettings BridgeSettings::read(Setting& entity) {
    BridgeSettings settings;
    std::optional<QueryFailure> failure;
    bool has_dv = false;
    const auto pads = entity.take_items("pads");
    // media-ctl repeats the entity's timings under each of its source pads.
    for (u32 pad = 0; pad < pads.size(); ++pad) {
        Setting* dv = pads[pad].take_optional("dv");
        if (!dv) continue;
        has_dv = true;
        if (const Setting* caps = dv->take_optional("caps"))
            settings.caps[pad] = parsed_setting(*caps, parse_timings_cap);
        if (const Setting* current = dv->take_optional("current"))
            settings.current = parsed_setting(*current, parse_timings);
        if (const Setting* detect = dv->take_optional("detect"))
            settings.detected = parsed_setting(*detect, parse_timings);
        if (const Setting* query = dv->take_optional("query"))
            failure = query->choice(query_failure_names, "result of a query").value;
    }
    if (!has_dv) entity.fail("an hdmi-bridge needs a pad with a `dv` key");

    const Setting* signal = entity.take_optional("signal");
    const Setting* edid = entity.take_optional("edid");
    if (edid && lowercase(edid->text()) != "none")
        settings.edid = parsed_setting(*edid, parse_edid);
    if (signal)
        settings.signal = parsed_setting(*signal, parse_signal);
    else if (settings.detected)
        settings.signal = {InputSignal::Kind::stable, *settings.detected};
    else if (failure == QueryFailure::no_link && !settings.edid.empty())
        settings.signal = InputSignal{};
    else if (failure)
        settings.signal = signal_behind(*failure, settings.limits());

    settings.cause_of_no_link_unknown =
        failure == QueryFailure::no_link && !settings.detected && !signal && !edid;
    if (!edid && !settings.cause_of_no_link_unknown) settings.edid = edid_for(settings.limits());
    return settings;
}

v4l2_dv_timings_cap BridgeSettings::limits() const {
    return caps.empty() ? widest_cap() : caps.begin()->second;
}

}  // namespace subdevsim
