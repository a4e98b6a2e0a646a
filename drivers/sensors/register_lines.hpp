// Embedded data: a sensor's registers as MIPI CCS writes them into a line of the frame.
#pragma once

#include "drivers/sensors/sensor_core.hpp"

namespace subdevsim {

// The tagged values of the frame's number, exposure and gains.
Bytes tagged_shot(const RawSensorCore& core);
// The same for the lengths of the frame and its lines, and the chip's temperature.
Bytes tagged_timing(const RawSensorCore& core);
// A whole line with these values. Each takes the place of a pixel's top 8 bits, so at a greater
// depth there is padding between them.
Bytes register_line(const Bytes& tagged, u32 pixels, u32 depth);
// The line of a phase detector's results, for a picture that is sharp everywhere.
Bytes phase_detection_line(u32 pixels, u32 depth);
// The bytes are cut to the size, or filled up with zeros.
PictureRef data_picture(Bytes bytes, Size size);

}  // namespace subdevsim
