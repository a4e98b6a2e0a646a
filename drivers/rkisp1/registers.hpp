#pragma once

#include "drivers/stages/settings.hpp"
#include "uapi/rkisp1.hpp"

namespace subdevsim::rkisp1 {

namespace hardware = uapi::rkisp1;

// What the ISP has been told, which holds until it is told otherwise. The defaults are those that
// the driver starts a stream with.
struct Registers {
    static constexpr hardware::Window default_window{200, 150, 400, 300};
    static constexpr hardware::CrossTalk no_cross_talk{{{128, 0, 0}, {0, 128, 0}, {0, 0, 128}}, {}};

    Registers();

    // What the modules that are switched on do to a frame.
    stages::Settings settings() const;
    bool measures() const { return measures_awb || measures_exposure || histogram_mode != 0; }

    hardware::BlackLevel black_level{};
    hardware::AwbGains gains{256, 256, 256, 256};
    hardware::CrossTalk cross_talk = no_cross_talk;
    hardware::OutputGamma gamma{};
    hardware::AwbMeasurement awb{{0, 0, 800, 600}, hardware::awb_ycbcr, 200, 30, {}, 0};
    hardware::HistogramMeasurement histogram{0, 3, 0, default_window, {}};
    hardware::ExposureMeasurement exposure{hardware::exposure_luma, 0, default_window};

    // A measurement's mode is latched when it is switched on.
    u32 awb_mode = hardware::awb_ycbcr;
    u32 histogram_mode = hardware::histogram_rgb;
    bool subtracts_black_level = false;
    bool applies_gains = true;
    bool applies_gamma = false;
    bool measures_awb = true;
    bool measures_exposure = true;
    u8 padding[3]{};  // a picture's recipe compares every byte
};

}  // namespace subdevsim::rkisp1
