#pragma once

#include "drivers/stages/settings.hpp"
#include "uapi/ipu3.hpp"

namespace subdevsim::ipu3 {

// What parameter buffers have set so far. A block stays in force until a buffer uses it again.
struct Tuning {
    stages::Settings settings;
    uapi::ipu3::AwbConfig awb{};

    // The driver's defaults.
    Tuning();
    // Takes the blocks that are marked for use, or none and says no, if the driver would refuse.
    // Grids lie on a frame of `lines` lines.
    bool update(const uapi::ipu3::Parameters& parameters, u32 lines);
};

}  // namespace subdevsim::ipu3
