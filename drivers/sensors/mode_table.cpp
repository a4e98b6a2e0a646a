#include "drivers/sensors/mode_table.hpp"

#include <algorithm>

#include "drivers/settings/setting_values.hpp"
#include "uapi/bus_formats.hpp"

namespace subdevsim {
namespace {

Readout read_readout(Setting& mode, const SensorTiming& timing) {
    Readout readout = timing.usual_readout(read_size(mode.take("size")));
    readout.line_length = mode.take_number("line_length", readout.line_length, 1, longest_timing);
    readout.min_vblank = mode.take_number("min_vblank", readout.min_vblank, 0, longest_timing);
    readout.frame_length = mode.take_number("frame_length", readout.shortest_frame());
    if (const Setting* rate = mode.take_optional("pixel_rate"))
        readout.pixel_rate = rate->integer(1);
    if (const Setting* frequency = mode.take_optional("link_frequency"))
        readout.link_frequency = frequency->integer(1);
    readout.min_exposure = mode.take_number("min_exposure", 0, 0, longest_timing);
    readout.exposure_step = mode.take_number("exposure_step", 1, 1, longest_timing);
    readout.sensitivity = mode.take_number("sensitivity", 1, 1, 256);
    return readout;
}

}  // namespace

ModeTable::ModeTable(Setting& entity, const RawSensorCore& core)
    : codes_(read_bus_codes(entity.take("codes"))) {
    Setting& list = entity.take("modes");
    for (Setting& mode : list.items()) {
        modes_.push_back(read_mode(mode, core));
        if (modes_.back().intervals.empty() != first().intervals.empty())
            mode.fail("either every mode has intervals, or none");
    }
    if (modes_.empty()) list.fail("a sensor needs a mode");
    for (const u32 code : codes_)
        if (offered(code, false).empty())
            list.fail("there is no ordinary mode for {}", uapi::bus_code_name(code));
}

SensorMode ModeTable::read_mode(Setting& setting, const RawSensorCore& core) const {
    SensorMode mode{read_readout(setting, core.timing()), core.active_area(), codes_, {}};
    if (const Setting* crop = setting.take_optional("crop")) {
        mode.crop = read_rect(*crop);
        if (mode.crop.clamped_to(core.crop_bounds()) != mode.crop)
            crop->fail("the crop reaches outside the active area");
    }
    if (mode.size().bounded_to(mode.crop.size) != mode.size())
        setting.fail("the mode is larger than its crop, {}", to_string(mode.crop));
    core.timing().check(setting, mode.readout);
    if (const Setting* codes = setting.take_optional("codes")) {
        mode.codes = read_bus_codes(*codes);
        for (const u32 code : mode.codes)
            if (std::ranges::count(codes_, code) == 0)
                codes->fail("{} is not one of the sensor's codes", uapi::bus_code_name(code));
    }
    for (const Setting& interval : setting.take_items("intervals"))
        mode.intervals.push_back(read_fraction(interval));
    mode.wide_dynamic_range = setting.take_boolean("wide_dynamic_range", false);
    return mode;
}

std::vector<const SensorMode*> ModeTable::offered(u32 code, bool wide_dynamic_range) const {
    std::vector<const SensorMode*> modes;
    for (const SensorMode& mode : modes_)
        if (mode.wide_dynamic_range == wide_dynamic_range && std::ranges::count(mode.codes, code))
            modes.push_back(&mode);
    return modes.empty() && wide_dynamic_range ? offered(code, false) : modes;
}

// As in v4l2_find_nearest_size(), sizes count as signed, and the last of equally near modes wins
// unless they match exactly.
const SensorMode& ModeTable::nearest(u32 code, bool wide_dynamic_range, Size wanted) const {
    const auto distance = [&](const SensorMode* mode) {
        return std::abs(s64{static_cast<s32>(mode->size().width - wanted.width)}) +
               std::abs(s64{static_cast<s32>(mode->size().height - wanted.height)});
    };
    const std::vector<const SensorMode*> modes = offered(code, wide_dynamic_range);
    const SensorMode* nearest = modes.front();
    for (const SensorMode* mode : modes) {
        if (mode->size() == wanted) return *mode;
        if (distance(mode) <= distance(nearest)) nearest = mode;
    }
    return *nearest;
}

}  // namespace subdevsim
