#pragma once

#include <vector>

#include "drivers/sensors/sensor_core.hpp"

namespace subdevsim {

struct SensorMode {
    Readout readout;
    Rect crop;
    std::vector<u32> codes;
    std::vector<Fraction> intervals;
    bool wide_dynamic_range = false;  // the value that this control must have

    Size size() const { return readout.size; }
};

// A sensor's `codes` and `modes`. Codes are those that come out with no flips.
class ModeTable {
public:
    ModeTable(Setting& entity, const RawSensorCore& core);

    const std::vector<u32>& codes() const { return codes_; }
    const SensorMode& first() const { return modes_.front(); }
    // Never empty for one of codes(): without modes of a wide range, the others stand in.
    std::vector<const SensorMode*> offered(u32 code, bool wide_dynamic_range) const;
    const SensorMode& nearest(u32 code, bool wide_dynamic_range, Size wanted) const;

private:
    SensorMode read_mode(Setting& setting, const RawSensorCore& core) const;

    std::vector<u32> codes_;
    std::vector<SensorMode> modes_;
};

}  // namespace subdevsim
