// A sensor model that feeds memory directly.
#pragma once

#include "tests/support/small_boards.hpp"

namespace subdevsim::test {

// `keys` go on the sensor's line. It is named "Sensor", and looks at a grey card.
inline std::string model_board(const std::string& model, const std::string& keys = "") {
    return fmt::format(R"(version: 1
name: module
entities:
  - {{name: Sensor, model: {}, pattern: grey, {}}}
  - name: Capture
    type: capture
    format: RG10/640x480
    formats: [RG10, BG10, RG12, BA81, RGGB, UYVY, RGB3, BGR3, JPEG]
    max_size: 8192x8192
  - {{name: Data, type: capture, format: MET8/16384x1, size_step: 1, min_size: 1x1,
     max_size: 65536x1, formats: [{{fourcc: MET8, codes: [0x7002]}}]}}
links:
  - {{from: "Sensor:0", to: "Capture:0", flags: [enabled, immutable]}}
  - {{from: "Sensor:1", to: "Data:0", flags: [enabled], optional: true}}
)",
                       model, keys);
}

}  // namespace subdevsim::test
