// A board of one sensor and its capture node, for tests of what the sensor sees.
#pragma once

#include "tests/support/raster.hpp"
#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

inline std::string camera_board(const std::string& sensor_keys, const std::string& format) {
    return fmt::format(R"(version: 1
name: camera
entities:
  - {{name: Sensor, {}}}
  - {{name: Capture, type: capture, format: {}}}
links:
  - {{from: "Sensor:0", to: "Capture:0", flags: [enabled]}}
)",
                       sensor_keys, format);
}

// RGB at 160x96, with flips.
inline std::string rgb_camera(const std::string& keys = "pattern: bars") {
    return camera_board(
        "type: sensor, format: RGB888_1X24/160x96, intervals: [1/10, 1/20], "
        "controls: [{name: horizontal_flip}, {name: vertical_flip}], " +
            keys,
        "RGB3/160x96");
}

// Ten bits at 160x96, binned from the middle of a larger array, with a black level of 64.
inline std::string raw_camera(const std::string& keys) {
    return camera_board(
        "type: raw-sensor, pixel_array: 640x480, active_area: '(0,0)/640x480', "
        "codes: [SRGGB10_1X10], modes: [{size: 160x96, crop: '(160,144)/320x192'}], "
        "pixel_rate: 1000000, line_length: 1000, exposure: {default: 50}, "
        "analogue_gain: {max: 240}, " +
            keys,
        "RG10/160x96");
}

inline Raster first_frame(const Rig& rig, const std::string& node = "Capture") {
    VideoNode capture(rig.path(node));
    return Raster::capture(capture);
}

inline bool shows(const Rig& rig, Rgb color) {
    return first_frame(rig).distance_to([color](double, double) { return color; }) <= 1;
}

}  // namespace subdevsim::test
